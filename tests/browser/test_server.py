"""What `tailwise` sets for itself. The server runs in an empty folder, so none of it comes from the checkout."""

import ipaddress

import psutil
from playwright.sync_api import expect


def test_it_listens_on_this_machine_alone(server):
    listening = [each.laddr for each in server.process.net_connections() if each.status == psutil.CONN_LISTEN]
    assert {each.port for each in listening} == {server.port}
    assert all(ipaddress.ip_address(each.ip).is_loopback for each in listening)


def test_the_dark_theme_and_the_upload_limit_hold_in_a_narrow_window(open_app):
    app = open_app(dark=True, width=420).finish()
    expect(app.page.get_by_test_id("stApp")).to_have_css("background-color", "rgb(16, 22, 29)")
    assert app.main.evaluate("main => main.scrollWidth <= main.clientWidth")
    app.go("Samples").see("300MB")
