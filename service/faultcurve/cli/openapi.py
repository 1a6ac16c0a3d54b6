"""The command that prints the API's description."""

import json

import click

from faultcurve.api.app import openapi_document


@click.command()
def openapi() -> None:
    """Print the OpenAPI document."""
    click.echo(json.dumps(openapi_document(), indent=1, ensure_ascii=False).encode())
