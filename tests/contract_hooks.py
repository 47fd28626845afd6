"""What schemathesis needs to be told: how to read a batch's lines, and that numbers are finite."""

import json
import math

import schemathesis


def finite(numeral):
    assert math.isfinite(float(numeral)), f"{numeral} is not finite"


@schemathesis.check
def numbers_are_finite(context, response, case):
    if "json" in response.headers.get("content-type", [""])[0]:
        for line in response.content.splitlines():
            json.loads(line, parse_float=finite, parse_constant=finite)


@schemathesis.deserializer("application/x-ndjson")
def first_line(context, response):
    # The schema is that of one line. The last is checked by the tests of batches.
    return json.loads(response.content.splitlines()[0])
