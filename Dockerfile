FROM python:3.13-slim-trixie

# pg_dump, for backups, in the version of the database in docker-compose.yml; and a font for names in PDFs.
RUN apt-get update \
 && apt-get install --yes --no-install-recommends postgresql-client-17 fonts-dejavu-core \
 && rm -rf /var/lib/apt/lists/*
COPY requirements.txt /src/
RUN pip install --no-cache-dir -r /src/requirements.txt
COPY . /src
RUN pip install --no-cache-dir --no-deps /src \
 && rm -rf /src \
 && useradd --system --uid 10001 auction \
 && install -d -o auction -m 700 /data /backups

USER auction
ENV AUCTION_DATA_DIR=/data PYTHONUNBUFFERED=1
WORKDIR /data
EXPOSE 8000
CMD ["auction-platform", "serve", "--host", "0.0.0.0", "--port", "8000"]
