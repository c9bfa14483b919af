"""Writes a certificate as JSON, with one line for each function."""

from __future__ import annotations

import json

from boundwise.checker.certificate import FORMAT, VERSION, Certificate, Claims
from boundwise.checker.linear import Form


def to_json(certificate: Certificate) -> str:
    functions = [
        f"  {_compact(name)}: {_compact(_claims(claims))}"
        for name, claims in certificate.functions.items()
        if any(claims)
    ]
    proofs = [[[number for use in step for number in use] for step in proof] for proof in certificate.proofs]
    fields = {
        "format": _compact(FORMAT),
        "version": _compact(VERSION),
        "program": _compact(certificate.digest),
        "entries": _compact(certificate.entries),
        "disciplines": _compact(sorted(certificate.disciplines)),
        "functions": "{\n" + ",\n".join(functions) + "\n }",
        "proofs": _compact(proofs),
        "allocation": _compact(certificate.allocation and certificate.allocation._asdict()),
    }
    return "{\n" + ",\n".join(f' "{name}": {text}' for name, text in fields.items()) + "\n}\n"


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def _claims(claims: Claims) -> dict[str, object]:
    return {
        "invariants": {point: list(map(_form, facts)) for point, facts in sorted(claims.invariants.items())},
        "rules": sorted(claims.rules),
        "checks": sorted((site, kind.value) for site, kind in claims.checks),
    }


def _form(form: Form) -> dict[str, int]:
    return dict(sorted(form.terms.items())) | ({"": form.constant} if form.constant else {})
