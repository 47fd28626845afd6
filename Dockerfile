# Any base with Python 3.11 or later, and its venv module, will do.
ARG BASE_IMAGE=python:3.11-slim

FROM ${BASE_IMAGE} AS build
RUN python3 -m venv /opt/tranchery
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY engine engine
COPY app app
# "[cluster]" adds Dask.
ARG EXTRAS=""
RUN /opt/tranchery/bin/pip install --no-cache-dir --constraint constraints.txt ".${EXTRAS}"

FROM ${BASE_IMAGE}
RUN useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin tranchery \
    && install -d -o tranchery -g tranchery -m 700 /var/cache/tranchery
COPY --from=build /opt/tranchery /opt/tranchery
# Kernels compile for the processor that runs them, so they are cached at run time, not built in.
ENV PATH=/opt/tranchery/bin:/usr/local/bin:/usr/bin:/bin \
    TRANCHERY_CACHE_DIR=/var/cache/tranchery
USER 10001
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=90s \
    CMD ["python", "-c", "import http.client as h, sys; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/readyz'); sys.exit(c.getresponse().status != 200)"]
CMD ["tranchery", "serve", "--host", "0.0.0.0"]
