"""Accounts, and signing in: by password, by a one-use link or through OpenID Connect."""
