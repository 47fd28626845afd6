import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

SAMPLES = Path(__file__).with_name("files") / "samples"
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
VIEWS = {
    "Tranches": ["prices", "losses", "spreads", "skew", "risks"],
    "Firm": ["claims", "smile", "curves"],
    "Basket": ["ranks", "rank-spreads"],
}

expect.set_options(timeout=120_000)


@pytest.fixture(scope="module")
def browser():
    found = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if not (found or os.environ.get("CI")):
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=OFFLINE)


@pytest.fixture
def visit(browser, client):
    """Open a page of the service. It may raise no error, and ask nothing of any other host."""
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    context.set_default_timeout(120_000)
    wrongs = []

    def visit(path="/", service=client):
        page, home = context.new_page(), str(service.base_url)
        page.on("pageerror", lambda error: wrongs.append(error))
        page.on("console", lambda line: "Security Policy" in line.text and wrongs.append(line.text))
        context.route(
            lambda url: not url.startswith(home),
            lambda route: (wrongs.append(route.request.url), route.abort()),
        )
        page.goto(home + path)
        return page

    yield visit
    context.close()
    assert wrongs == []


def settled(page):
    expect(page.locator("[role=tabpanel]:visible .output table").first).to_be_attached()
    expect(page.locator("[aria-busy=true]")).to_have_count(0)
    return page


def equity_spread(page):
    return page.locator("#prices tbody tr td").first


def copied_answer(page, view):
    page.locator(f"#{view} > .copy").click()
    expect(page.locator(f"#{view} > .copy")).to_have_text("Copied")
    command = page.evaluate("navigator.clipboard.readText()")
    done = subprocess.run(
        ["sh"], input=command, capture_output=True, text=True, env=os.environ | {"no_proxy": "*"}
    )
    return [json.loads(line) for line in done.stdout.splitlines()]


def upload(page, name, content):
    page.locator("#pool input[type=file]").set_input_files(
        {"name": name, "mimeType": "", "buffer": content}
    )


def test_every_view_opens_on_an_example_and_copies_as_a_command_that_runs(visit):
    page = visit()
    for tab, views in VIEWS.items():
        page.get_by_role("tab", name=tab).click()
        settled(page)
        expect(page.locator(".fault")).to_have_count(0)
        for view in views:
            expect(
                page.locator(f"#{view} .output").locator("table, .main-svg").first
            ).to_be_visible()
            last = copied_answer(page, view)[-1]
            assert "warnings" in last or last["failed"] == 0


def test_the_slider_moves_the_table_and_the_losses_by_keyboard(visit):
    page = settled(visit())
    page.locator("#tranches [type=range]").press("End")
    expect(page.locator("#prices .caption")).to_contain_text("at 100.0%")
    [prices], [losses] = (copied_answer(settled(page), view) for view in ("prices", "losses"))
    expect(equity_spread(page)).to_have_text(f"{prices['tranches'][0]['par_spread_bp']:,.2f}")
    assert (
        page.evaluate("document.querySelector('#losses .chart').data[0].y[0]")
        == losses["probabilities"][0]
    )
    assert losses["expected_loss"] == pytest.approx(prices["index"]["expected_loss"], rel=2e-3)
    page.get_by_role("tab", name="Tranches").press("ArrowLeft")
    expect(page.locator("#basket")).to_be_visible()


def test_a_workbook_is_opened_edited_and_its_faults_shown_in_place(visit):
    page = settled(visit())
    upload(page, "titled.xlsx", (SAMPLES / "titled.xlsx").read_bytes())
    expect(page.locator("#pool")).to_contain_text('or a footer: row 9 ("Total")')
    expect(page.get_by_label("Name, row 2").first).to_have_value("Brücke Énergie")
    before, quote = equity_spread(settled(page)).inner_text(), page.get_by_label("5Y, bp, row 3")
    quote.fill("100")
    expect(quote).to_have_accessible_description(re.compile("negative hazard rate"))
    expect(equity_spread(page)).to_be_hidden()
    quote.fill("1200")
    expect(equity_spread(settled(page))).not_to_have_text(before)
    expect(quote).not_to_have_attribute("aria-invalid", "true")
    maturity = page.locator("#tranches [name=maturity]")
    maturity.fill("soon")
    expect(maturity).to_have_attribute("aria-invalid", "true")


def test_an_unclear_file_is_settled_by_a_button(visit):
    page = settled(visit())
    upload(page, "decimal.csv", (SAMPLES / "decimal_spreads.csv").read_bytes())
    expect(page.locator("#pool")).to_contain_text("nothing has changed")
    page.get_by_role("button", name="spread_unit=fraction").click()
    expect(page.get_by_label("5Y, bp, row 1", exact=True)).to_have_value("98.25")


def test_a_dropped_name_that_holds_html_or_shell_stays_text(visit, tmp_path):
    name = f"<img src=x onerror=fail()> $(touch {tmp_path}/ran) 'JSON'"
    page = settled(visit())
    dropped = page.evaluate_handle(
        """text => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], '<b>.csv'));
            return transfer;
        }""",
        f"Name,5Y,<i>Note\n{name},500,x\nB,100,x\n",
    )
    page.locator("#prices").dispatch_event("drop", {"dataTransfer": dropped})
    expect(page.locator("#risks tbody")).to_contain_text(name)
    expect(page.locator("#pool")).to_contain_text('"<i>Note"')
    expect(page.locator("main img, main b, main i")).to_have_count(0)
    assert copied_answer(settled(page), "risks")[0]["tranches"][0]["names"][0]["id"] == name
    assert not (tmp_path / "ran").exists()


def test_a_slow_answer_never_overwrites_a_newer_one(visit):
    page = settled(visit())
    # The next price is held back, and deaf to being abandoned, as one already on its way would be.
    page.evaluate("""() => {
        const send = window.fetch;
        window.fetch = async (url, options) => {
            if (!url.endsWith("tranches/price")) return send(url, options);
            window.fetch = send;
            const text = await (await send(url, {...options, signal: null})).text();
            await new Promise((resolve) => (window.release = resolve));
            return {ok: true, text: () => text};
        };
    }""")
    correlation = page.locator("#tranche-correlation")
    correlation.fill("10")
    while not page.evaluate("'release' in window"):
        page.wait_for_timeout(20)
    correlation.fill("60")
    expect(page.locator("#prices .caption")).to_contain_text("at 60.0%")
    page.evaluate("async () => { release(); await new Promise(requestAnimationFrame) }")
    assert "at 60.0%" in page.locator("#prices .caption").inner_text()


def test_one_model_that_refuses_a_firm_costs_no_other(visit):
    page = settled(visit("/?firm"))
    page.locator("#firm [name=rate]").fill("0")
    expect(page.locator("#curves .messages")).to_contain_text("Leland:")
    expect(page.locator("#curves tbody")).to_contain_text("Merton")


def test_no_tab_is_wider_than_a_phone(visit):
    page = settled(visit())
    page.set_viewport_size({"width": 360, "height": 700})
    for tab in VIEWS:
        page.get_by_role("tab", name=tab).click()
        settled(page).wait_for_timeout(300)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_it_asks_for_a_key_and_never_copies_it(serve_with, visit):
    page = visit(service=serve_with(api_keys=["secret"]))
    page.get_by_label("API key").fill("secret")
    page.get_by_label("API key").press("Enter")
    expect(equity_spread(settled(page))).to_be_visible()
    assert copied_answer(page, "prices")[0]["code"] == "unauthorized"


def test_the_docs_render_and_run_an_example_with_no_network(visit):
    page = visit("/docs")
    for operation, field in [
        ("price_tranches", "par_spread_bp"),
        ("parse_portfolio", "Alder Steel"),
    ]:
        block = page.locator(f".opblock[id$='-{operation}']")
        block.locator(".opblock-summary-control").click()
        block.locator("button.execute").click()
        expect(block.locator(".live-responses-table")).to_contain_text(field)
