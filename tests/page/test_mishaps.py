"""Whatever goes wrong, the page says what, and keeps the edits and the last good picture."""

import re

import pytest

from benchmarks.serving import Server

from .driver import expect


def test_bad_input_is_refused_in_a_sentence_and_loses_nothing(visitor):
    visitor.go().add(2, 4).press("#parameters summary")
    verdict = visitor("#verdict").inner_text()
    tolerance = "#settings [name=tolerance]"
    for attempt, cause in [
        (lambda: visitor.add(5, 5), "cannot join node 5 to itself"),
        (lambda: visitor.by_name("add", 6, 6), "cannot join node 6 to itself"),
        (lambda: visitor.by_name("add", 1, "<b>x</b>"), "There is no node '<b>x</b>'"),
        (lambda: visitor.by_name("remove", 1, 5), "no link between 1 and 5"),
        (lambda: visitor.set(tolerance, -1), "tolerance must be between 0 and"),
        (lambda: visitor.set(tolerance, ""), "tolerance is empty"),
    ]:
        attempt()
        expect(visitor("#notice")).to_contain_text(cause)
        visitor.ready()
        assert (visitor.edits(), visitor("#verdict").inner_text()) == (["Add 2-4"], verdict)
    expect(visitor(tolerance)).to_have_value("0.05")
    visitor.press("#undo")
    assert visitor.ready().edits() == []


def test_extreme_states_each_have_a_sentence(visitor):
    visitor.go("/?network=paper-8&model=ac").press("#parameters summary")
    visitor.set("#settings [name=unit_power]", 5000)
    expect(visitor("#verdict")).to_contain_text(re.compile(r"voltage collapses.*up to [\d.]+% of the demand"))
    assert "NaN" not in visitor("#app").inner_text()

    visitor.model("flow").click_link("1-6").click_link("3-4")
    expect(visitor("#verdict")).to_contain_text("split the network into 2 parts")
    for link in ("1-2", "1-7", "2-3", "3-7", "4-5", "4-8", "5-6", "6-8"):
        visitor.by_name("remove", *link.split("-"))
    for model in ("messaging", "flow", "ac", "oscillator"):
        expect(visitor.model(model)("#verdict")).to_contain_text("no links left")
        assert not re.search("NaN|undefined|Infinity", visitor("#app").inner_text())


def test_an_address_that_names_no_network_keeps_earlier_work(visitor):
    visitor.go().add(2, 4).go("/?network=nowhere")
    expect(visitor("#notice")).to_contain_text("no network called 'nowhere'")
    assert visitor.edits() == ["Add 2-4"]


def test_a_slow_answer_never_overwrites_a_newer_one(visitor):
    visitor.go()
    held = []

    def hold_the_first_solve(route):
        if '"solve"' in route.request.post_data and not held:
            held.append(route)
        else:
            route.continue_()

    visitor.page.route("**/_braess/ask", hold_the_first_solve)
    visitor.press("#model-messaging")
    visitor.model("ac")
    with visitor.page.expect_response(lambda response: response.request == held[0].request) as late:
        held[0].continue_()
    late.value.finished()
    expect(visitor.ready()("#links-title")).to_have_text("Links (MW)")


def test_cancelling_a_solve_goes_back_to_the_last_picture(visitor):
    visitor.go().add(2, 4)
    visitor.page.route("**/_braess/ask", lambda route: route.fulfill(json={"wait": "Held up"}))
    visitor.press("#model-ac")
    visitor.press(".job:has-text('Held up') >> text=Cancel")
    assert visitor.ready().edits() == ["Add 2-4"]
    expect(visitor("#model-flow")).to_have_attribute("aria-pressed", "true")


@pytest.fixture
def own_server():
    with Server() as running:
        yield running


def test_an_upload_and_its_edits_outlive_the_server(new_visitor, own_server):
    visitor = new_visitor(own_server.url).go()
    visitor.upload("square.csv", "from,to\na,b\nb,c\nc,d\nd,a\n").press("#accept-file")
    expect(visitor("#network-picker option:checked")).to_have_text("square")
    visitor.ready().add("a", "c")

    own_server.stop()
    visitor.click_node("b")
    visitor.click_node("d")
    expect(visitor("#notice")).to_contain_text("cannot be reached. Your edits are kept")
    own_server.start()
    assert visitor.ready().edits() == ["Add a-c", "Add b-d"]
    expect(visitor("#notice")).to_be_empty()
    visitor.errors[:] = [error for error in visitor.errors if "net::ERR_" not in error]
