"""A small OpenID Connect provider on loopback, which signs in whoever `claims` describes."""

import json
import secrets
import time
from base64 import b64encode, urlsafe_b64encode
from contextlib import contextmanager
from hashlib import sha256
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread
from urllib.parse import parse_qsl, quote_plus, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

CLIENT_ID, CLIENT_SECRET = "bridgeapp", "client+secret/="


def new_key():
    return rsa.generate_private_key(public_exponent=65537, key_size=2048)


class Provider(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.issuer = f"http://127.0.0.1:{self.server_port}"
        self.key, self.grants, self.key_name = new_key(), {}, {"kid": "1"}

    def authorise(self, url, claims, user_info=None, key=None):
        """Where the provider's own sign-in page would send the browser back to."""
        assert url.startswith(f"{self.issuer}/authorise?")
        asked, code = dict(parse_qsl(urlsplit(url).query)), secrets.token_hex()
        usual = {"iss": self.issuer, "aud": asked["client_id"], "sub": "subject"}
        usual |= {"nonce": asked["nonce"], "exp": time.time() + 600}
        token = jwt.encode(usual | claims, key or self.key, "RS256", self.key_name)
        self.grants[code] = asked, token
        self.user_info = {"sub": "subject"} | (user_info or {})
        return f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        issuer = self.server.issuer
        key = jwt.algorithms.RSAAlgorithm.to_jwk(self.server.key.public_key(), as_dict=True)
        documents = {
            "/.well-known/openid-configuration": {
                "issuer": issuer,
                "authorization_endpoint": f"{issuer}/authorise",
                "token_endpoint": f"{issuer}/token",
                "userinfo_endpoint": f"{issuer}/user",
                "jwks_uri": f"{issuer}/keys",
            },
            "/keys": {"keys": [key | self.server.key_name]},
            "/user": getattr(self.server, "user_info", None),
        }
        self.answer(documents.get(self.path))

    def do_POST(self):
        given = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        asked, token = self.server.grants.pop(given["code"])
        challenge = urlsafe_b64encode(sha256(given["code_verifier"].encode()).digest())
        client = b64encode(f"{CLIENT_ID}:{quote_plus(CLIENT_SECRET)}".encode()).decode()
        is_sound = (
            self.headers["Authorization"] == f"Basic {client}"
            and challenge.decode().rstrip("=") == asked["code_challenge"]
            and given["redirect_uri"] == asked["redirect_uri"]
        )
        self.answer({"id_token": token, "access_token": "access"} if is_sound else None)

    def answer(self, document):
        self.send_response(200 if document else 400)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(document).encode())


@contextmanager
def running():
    with Provider() as provider:
        Thread(target=provider.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield provider
        finally:
            provider.shutdown()
