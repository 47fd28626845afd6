"""Prometheus metrics. With several workers, each keeps them in a shared folder for all to read."""

import os
from pathlib import Path

import prometheus_client as prometheus
from prometheus_client import multiprocess

MEDIA_TYPE = prometheus.CONTENT_TYPE_LATEST

_BUCKETS = (0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 30, 120)


class Metrics:
    def __init__(self) -> None:
        self._registry = prometheus.CollectorRegistry()
        self._folder = os.environ.get("PROMETHEUS_MULTIPROC_DIR")
        own = self._registry
        self.requests = prometheus.Counter(
            "tranchery_requests", "Requests that have ended", ["route", "status"], registry=own
        )
        self.seconds = prometheus.Histogram(
            "tranchery_request_seconds",
            "From a request's first byte to its answer's last",
            ["route"],
            buckets=_BUCKETS,
            registry=own,
        )
        self.in_progress = prometheus.Gauge(
            "tranchery_requests_in_progress",
            "Requests under /v1 that are arriving, waiting or running",
            multiprocess_mode="livesum",
            registry=own,
        )
        self.batch_items = prometheus.Counter(
            "tranchery_batch_items", "Items of batches that have ended", ["status"], registry=own
        )

    def text(self) -> bytes:
        if not self._folder:
            return prometheus.generate_latest(self._registry)
        # A worker that was killed could not take back its own requests in progress.
        for file in Path(self._folder).glob("gauge_livesum_*.db"):
            if not _is_alive(int(file.stem.rpartition("_")[2])):
                file.unlink(missing_ok=True)
        registry = prometheus.CollectorRegistry()
        multiprocess.MultiProcessCollector(registry, self._folder)  # type: ignore[no-untyped-call]
        return prometheus.generate_latest(registry)


def _is_alive(pid: int) -> bool:
    # Elsewhere, the signal that asks would also kill.
    if os.name == "posix":
        try:
            os.kill(pid, 0)
        except ProcessLookupError:
            return False
    return True
