"""Visitors without browsers, who ask of a dashboard on this computer what a dragging hand would."""

import gzip
import http.client
import json
import random
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect

HOST = "127.0.0.1"
DRAG_SECONDS = 10  # between releases
POSITIONS = [k / 100 for k in range(-49, 50)]  # of d


def share_at(seconds: float) -> float:
    """To and fro over the middle four fifths of the track, in three seconds each way."""
    return 0.1 + 0.8 * abs(seconds / 3 % 2 - 1)


def run_page(socket: ClientConnection, query: str, tally: Counter[str]) -> str:
    """Returns the scene's ticket."""
    request, ticket = BackMsg(), ""
    request.rerun_script.page_name, request.rerun_script.query_string = "theory", query
    socket.send(request.SerializeToString())
    while not (message := ForwardMsg.FromString(socket.recv(120))).HasField("script_finished"):
        element = message.delta.new_element
        tally["errors"] += element.HasField("exception")
        if element.bidi_component.component_name == "scene":
            ticket = json.loads(element.bidi_component.json or "{}").get("ticket", ticket)
    tally["runs"] += 1
    return ticket


def drag(server: http.client.HTTPConnection, ticket: str, end: float, tally: Counter[str]) -> float:
    """Returns where it lets go. Unlike a browser it keeps no frame from the drag before."""
    wanted, phase, d = set(POSITIONS), random.uniform(0, 6), 0.0
    while time.monotonic() < end:
        d = POSITIONS[round(share_at(time.monotonic() + phase) * (len(POSITIONS) - 1))]
        if wanted:
            wanted.remove(nearest := min(wanted, key=lambda each: abs(each - d)))
            body = json.dumps({"ticket": ticket, "positions": {"d": nearest}})
            server.request("POST", "/_scenes/frame", body)
            content = (response := server.getresponse()).read()
            is_frame = response.status == 200 and b'"rows"' in gzip.decompress(content)
            tally["frames" if is_frame else "errors"] += 1
        time.sleep(1 / 30)
    return d


def visit(port: int, query: str, seconds: float) -> Counter[str]:
    tally: Counter[str] = Counter()
    end = time.monotonic() + seconds
    time.sleep(random.uniform(0, DRAG_SECONDS))  # a class does not click in step
    with connect(f"ws://{HOST}:{port}/_stcore/stream", proxy=None, max_size=None) as socket:
        ticket = run_page(socket, query, tally)
        while (now := time.monotonic()) < end:
            server = http.client.HTTPConnection(HOST, port, timeout=120)
            d = drag(server, ticket, min(now + DRAG_SECONDS, end), tally)
            server.close()
            ticket = run_page(socket, f"{query}&d={d}", tally)
    return tally


def gather(port: int, query: str, visitors: int, seconds: float) -> Counter[str]:
    """Counts of the `runs`, `frames` and `errors` of all visitors to this link of Theory."""
    with ThreadPoolExecutor(visitors) as threads:
        return sum(threads.map(lambda _: visit(port, query, seconds), range(visitors)), Counter())
