FROM python:3.12-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/faultcurve \
    && /opt/faultcurve/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.12-slim
RUN useradd --uid 10001 --create-home faultcurve && install -d -o faultcurve /data
COPY --from=build /opt/faultcurve /opt/faultcurve
ENV PATH=/opt/faultcurve/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    FAULTCURVE_HOST=0.0.0.0 \
    FAULTCURVE_DATA_DIR=/data
USER faultcurve
WORKDIR /home/faultcurve
# Only the embedded database uses this.
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import os, urllib.request as r; r.urlopen(f'http://127.0.0.1:{os.environ.get(\"FAULTCURVE_PORT\", 8000)}/readyz')"]
ENTRYPOINT ["faultcurve"]
CMD ["serve"]
