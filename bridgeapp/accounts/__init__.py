"""Users keep accounts, and sign in by password, by a one-use link or through OpenID Connect."""
