ARG BASE_IMAGE=python:3.11-slim-bookworm

FROM ${BASE_IMAGE} AS build
WORKDIR /source
COPY pyproject.toml requirements.txt README.md ./
COPY app app
COPY static static
COPY templates templates
ARG EXTRAS=postgres,redis
RUN python3 -m venv /opt/glyphmap \
    && /opt/glyphmap/bin/pip install --no-cache-dir --constraint requirements.txt ".[${EXTRAS}]"

FROM ${BASE_IMAGE}
COPY --from=build /opt/glyphmap /opt/glyphmap
# A new volume inherits this mode, which is that of /tmp, so any user id can use it.
RUN mkdir --mode 1777 /data
ENV PATH=/opt/glyphmap/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    GLYPHMAP_DATA=/data \
    GLYPHMAP_HOST=0.0.0.0
USER 10001:10001
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s CMD ["python3", "-c", \
    "import http.client, os; \
    port = os.environ.get('GLYPHMAP_PORT', ''); \
    server = http.client.HTTPConnection('127.0.0.1', port if port.isdigit() else 8000); \
    server.request('GET', os.path.join('/', os.environ.get('GLYPHMAP_URL_PREFIX', ''), 'healthz')); \
    raise SystemExit(server.getresponse().status != 200)"]
CMD ["glyphmap", "serve"]
