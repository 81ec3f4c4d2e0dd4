FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/cipherlens && /opt/cipherlens/bin/pip install --no-cache-dir .

FROM python:3.11-slim
COPY --from=build /opt/cipherlens /opt/cipherlens
RUN useradd --create-home --uid 10001 cipherlens
USER 10001
WORKDIR /home/cipherlens
ENV PATH=/opt/cipherlens/bin:$PATH NUMBA_CACHE_DIR=/home/cipherlens/numba
# Compiled loops are reused on a processor of the same kind, which shortens each start.
RUN python -c "import cipherlens; cipherlens.warm_up()"
EXPOSE 8000
HEALTHCHECK --start-period=180s --timeout=10s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/v1/health'); assert c.getresponse().status == 200"]
CMD ["cipherlens", "serve", "--host", "0.0.0.0", "--port", "8000"]
