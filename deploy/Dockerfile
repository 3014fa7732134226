# Build from the project's root: docker build --file deploy/Dockerfile --tag chargebook .
FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml README.md deploy/constraints.txt ./
COPY events events
COPY ledger ledger
COPY services services
RUN python -m venv /opt/chargebook \
    && /opt/chargebook/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
RUN useradd --uid 10001 --no-create-home chargebook && install -d -o chargebook -m 700 /data
COPY --from=build /opt/chargebook /opt/chargebook
# The container's loopback cannot be published, so it listens on all of its own addresses.
ENV PATH=/opt/chargebook/bin:$PATH \
    CHARGEBOOK_HOME=/data \
    CHARGEBOOK_HOST=0.0.0.0 \
    CHARGEBOOK_WORKER_PORT=8000
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/readyz'); assert c.getresponse().status == 200"]
ENTRYPOINT ["chargebook"]
CMD ["serve"]
