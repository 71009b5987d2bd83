# One image for the dashboard and the workers, since they must run the same code.
FROM python:3.11-slim

ENV ALM_HOME=/data \
    NUMBA_CACHE_DIR=/kernels \
    PIP_NO_CACHE_DIR=1 \
    PYTHONUNBUFFERED=1

RUN useradd --create-home --uid 10001 alm && install -d -o alm -g alm -m 700 /data /kernels

WORKDIR /source
COPY requirements.txt ./
RUN pip install --requirement requirements.txt
COPY pyproject.toml README.md app.py ./
COPY alm_engine alm_engine
COPY assets assets
COPY pages pages
COPY workers workers
RUN pip install --no-deps .

USER 10001
WORKDIR /home/alm

# Compiles the kernels. Their folder stays writable: another kind of processor compiles them again.
RUN alm example savings savings && alm evaluate savings/study.yaml \
    && alm example pension pension && alm evaluate pension/study.yaml \
    && rm -r savings pension

EXPOSE 8050
CMD ["alm", "serve", "--host", "0.0.0.0", "--port", "8050", "--no-browser"]
