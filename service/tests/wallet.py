"""A phone wallet's side of push provisioning, on libraries that share no code with Billfold's.

wallet.py chains            prints certificates, good and bad, and the leaves' private key
wallet.py elliptic KEY E D  opens the data D, which was encrypted with the ephemeral key E
wallet.py jwe SECRET JWE    opens a compact JWE
"""

import base64
import hashlib
import json
import sys
from datetime import UTC, datetime

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.kdf.concatkdf import ConcatKDFHash
from jwcrypto import jwe, jwk  # type: ignore[import-untyped]

OID = "1.2.840.113635.100.6.39"
CURVE = ec.SECP256R1()
Party = tuple[str, ec.EllipticCurvePrivateKey]
AUTHORITY = x509.BasicConstraints(ca=True, path_length=None)
MARK = x509.UnrecognizedExtension(x509.ObjectIdentifier(OID), b"\x05\x00")


def certify(
    subject: Party, issuer: Party, extension: x509.ExtensionType, critical: bool = True, until: int = 2036
) -> x509.Certificate:
    names = [x509.Name.from_rfc4514_string(f"CN={party[0]}") for party in (issuer, subject)]
    first, last = (datetime(year, 1, 1, tzinfo=UTC) for year in (2020, until))
    builder = x509.CertificateBuilder(names[0], names[1], subject[1].public_key(), 1, first, last)
    return builder.add_extension(extension, critical).sign(issuer[1], hashes.SHA256())


def chains() -> dict[str, str]:
    names = ("Root", "Sub", "Leaf", "Root", "Sub")
    root, sub, leaf, false_root, false_sub = ((name, ec.generate_private_key(CURVE)) for name in names)
    not_an_authority = x509.BasicConstraints(ca=False, path_length=None)
    made = {
        "root": certify(root, root, AUTHORITY),
        "sub_ca": certify(sub, root, AUTHORITY),
        "leaf": certify(leaf, sub, MARK),
        "sub_ca_of_another_root": certify(sub, false_root, AUTHORITY),
        "sub_ca_that_is_none": certify(sub, root, not_an_authority),
        "leaf_of_another_sub_ca": certify(leaf, false_sub, MARK),
        "leaf_not_critical": certify(leaf, sub, MARK, critical=False),
        "leaf_unmarked": certify(leaf, sub, not_an_authority),
        "leaf_expired": certify(leaf, sub, MARK, until=2021),
    }
    pems = {name: each.public_bytes(serialization.Encoding.PEM).decode() for name, each in made.items()}
    der = made["leaf"].public_bytes(serialization.Encoding.DER).hex()
    return pems | {"leaf_der": der, "oid": OID, "key": str(leaf[1].private_numbers().private_value)}


def open_elliptic(key: str, ephemeral: str, data: str) -> bytes:
    private = ec.derive_private_key(int(key), CURVE)
    point, sealed = (base64.b64decode(text, validate=True) for text in (ephemeral, data))
    assert len(point) == 65
    shared = private.exchange(ec.ECDH(), ec.EllipticCurvePublicKey.from_encoded_point(CURVE, point))
    form = (serialization.Encoding.X962, serialization.PublicFormat.UncompressedPoint)
    context = b"\x0did-aes256-GCMBillfold" + hashlib.sha256(private.public_key().public_bytes(*form)).digest()
    cipher = AESGCM(ConcatKDFHash(hashes.SHA256(), 32, context).derive(shared))
    return cipher.decrypt(sealed[:12], sealed[12:], None)


def open_jwe(secret: str, compact: str) -> bytes:
    key = base64.urlsafe_b64encode(hashlib.sha256(secret.encode()).digest()).rstrip(b"=").decode()
    token = jwe.JWE(algs=["A256GCMKW", "A256GCM"])
    token.deserialize(compact, jwk.JWK(kty="oct", k=key))
    return bytes(token.payload)


match sys.argv[1:]:
    case ["chains"]:
        print(json.dumps(chains()))
    case ["elliptic", key, ephemeral, data]:
        print(open_elliptic(key, ephemeral, data).decode())
    case ["jwe", secret, compact]:
        print(open_jwe(secret, compact).decode())
    case _:
        sys.exit(__doc__)
