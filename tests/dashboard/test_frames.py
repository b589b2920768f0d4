import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from lmcore.dashboard.frames import LEAD_IN, Frames, send_changes_only


def run_to_end(coroutine):
    """In a thread of its own: once a browser test has run, this one has Playwright's loop."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()


def request(held):
    message = BackMsg()
    state = message.rerun_script.widget_states.widgets.add(id="d")
    state.json_value = f'{{"move":{{"value":0.1,"held":{str(held).lower()},"serial":1}}}}'
    return message.SerializeToString()


def a_run(*paragraphs):
    messages = [ForwardMsg(new_session={}), ForwardMsg()]
    messages[1].session_status_changed.script_is_running = True
    for place, words in enumerate(paragraphs):
        messages.append(ForwardMsg(hash=words, metadata={"delta_path": [0, place]}))
        messages[-1].delta.new_element.markdown.body = words
    messages += [ForwardMsg(script_finished=0), ForwardMsg(session_status_changed={})]
    return [message.SerializeToString() for message in messages]


def passed(frames, held, run):
    run_to_end(frames.admit(request(held)))
    sent = [out for message in run for out in frames.forward(message)]
    frames.passed_on()
    return sent


def test_a_frame_is_cut_to_its_changes_only_after_one_with_the_same_layout():
    frames = Frames()
    for held, paragraphs, only in [
        (False, "ab", None),
        (True, "ac", None),
        (True, "ad", "d"),
        (True, "ed", "e"),
        (True, "edf", None),
        (False, "edg", None),
        (True, "edf", None),
    ]:
        run = a_run(*paragraphs)
        expected = run if only is None else [*LEAD_IN, run[2 + paragraphs.index(only)]]
        assert passed(frames, held, run) == expected


def test_a_release_that_interrupts_a_frame_loses_no_message():
    frames, begun, release = Frames(), a_run("a")[:3], a_run("b")
    assert passed(frames, True, begun) == []
    assert passed(frames, False, release) == begun + release


def test_the_next_request_waits_for_the_frame_under_way():
    async def drag():
        frames = Frames()
        await frames.admit(request(True))
        second = asyncio.create_task(frames.admit(request(True)))
        for message in a_run("a"):
            await asyncio.sleep(0.001)
            assert not second.done()
            frames.forward(message)
        await asyncio.sleep(0.001)
        assert not second.done()
        frames.passed_on()
        await asyncio.wait_for(second, 1)

    run_to_end(drag())


def test_a_request_that_waited_is_dropped_if_its_visitor_has_left():
    async def receive():
        return {"type": "websocket.receive", "bytes": request(False)}

    async def send(event):
        raise ConnectionResetError

    async def server(scope, listen, tell):
        assert (await listen())["type"] == "websocket.receive"
        with pytest.raises(ConnectionResetError):
            await tell({"type": "websocket.send", "bytes": a_run("a")[0]})
        assert (await listen())["type"] == "websocket.disconnect"

    run_to_end(send_changes_only(server)({"type": "websocket"}, receive, send))
