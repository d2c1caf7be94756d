"""Bid a supply curve in every round of one lot: AUCTION_TOKEN=... python bid.py SITE AUCTION_ID CONTRACT FILE"""

import json
import os
import sys
import time
import uuid
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

site, auction, contract, file = sys.argv[1:]


def call(path, body=None):
    """A retry repeats the key, so a bid whose answer was lost is placed only once."""
    headers = {"Authorization": f"Token {os.environ['AUCTION_TOKEN']}", "Content-Type": "application/json"}
    data = json.dumps(body).encode() if isinstance(body, dict) else body
    request = Request(f"{site}/api/v1/{path}", data, {**headers, "Idempotency-Key": str(uuid.uuid4())})
    while True:
        try:
            with urlopen(request, timeout=10) as answer:
                return json.load(answer)
        except OSError as error:
            if isinstance(error, HTTPError) and error.code < 500:
                sys.exit(f"{path}: {error.read().decode()}")
            print(f"Trying again: {error}", file=sys.stderr)
            time.sleep(1)


rows = call("bid-files/", Path(file).read_bytes())["rows"]
steps = [{"price": row["price"], "quantity": row["quantity"]} for row in rows if row["contract"] == contract]
while (view := call(f"auctions/{auction}/"))["status"] not in ("finished", "cancelled"):
    lot = next(lot for lot in view["lots"] if lot["contract"] == contract)
    if (view["status"], view["phase"]) == ("running", "submission") and lot["opening_quantity"] and not lot["bid"]:
        proposal = call(f"auctions/{auction}/proposals/", {"contract": contract, "steps": steps})
        if proposal["below_plan"] and proposal["round"] == 1:
            sys.exit(f"No bid: it would offer {proposal['below_plan']} contracts below the curve's price.")
        answer = call(
            f"auctions/{auction}/bids/", {"contract": contract, "round": proposal["round"], **proposal["bid"]}
        )
        print(json.dumps(answer["receipt"]), flush=True)
    time.sleep(0.5)
print(*(f"Sold {lot['awarded']} at {lot['price']}" for lot in view["lots"] if lot["contract"] == contract))
