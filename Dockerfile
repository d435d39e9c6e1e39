FROM python:3.12-slim-trixie

# pg_dump and pg_restore, for `swingtrace manage backup`.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends postgresql-client \
    && rm -rf /var/lib/apt/lists/*

COPY requirements.txt /src/
RUN pip install --no-cache-dir --requirement /src/requirements.txt
COPY pyproject.toml README.md LICENSE /src/
COPY solver /src/solver
COPY frontend /src/frontend
COPY webapp /src/webapp
RUN pip install --no-cache-dir /src && rm -rf /src

RUN useradd --uid 10001 --create-home swingtrace && install -d -o swingtrace -m 700 /data
USER 10001
WORKDIR /home/swingtrace
ENV SWINGTRACE_DATA_DIR=/data PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000

# On its own, the image is a whole site on SQLite.
CMD ["swingtrace", "serve", "--host", "0.0.0.0"]
