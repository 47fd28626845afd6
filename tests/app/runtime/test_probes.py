import threading

from app.main import create_app
from app.runtime import warming


def test_the_service_is_alive_at_once_and_ready_once_warm(serving, monkeypatch):
    warm = threading.Event()
    monkeypatch.setattr(warming, "warm_up", lambda watch: warm.wait())
    app = create_app()
    with serving(app) as client:
        try:
            assert client.get("/healthz").status_code == 200
            response = client.get("/readyz")
            assert (response.status_code, response.json()["code"]) == (503, "not_ready")
        finally:
            warm.set()
        app.state.warming.result()
        assert client.get("/readyz").status_code == 200


def test_a_failed_warm_up_is_never_ready(serving, monkeypatch):
    monkeypatch.setattr(warming, "ROUTES", [None])
    app = create_app()
    with serving(app) as client:
        assert app.state.warming.exception()
        assert "failed" in client.get("/readyz").json()["detail"]
