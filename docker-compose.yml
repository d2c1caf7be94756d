# Two web processes and two workers on PostgreSQL and Redis, behind a TLS proxy. See docs/deployment.md.

x-platform: &platform
  image: auction-platform
  init: true
  restart: unless-stopped
  stop_grace_period: 60s # a stopping web process first answers the bids that it holds
  environment:
    SITE_URL: ${SITE_URL:?set it to the site's https address}
    PROBE_URL: ${SITE_URL:?set it to the site's https address} # the way that sellers come
    DATABASE_URL: postgres://auction:${POSTGRES_PASSWORD:?set it to a long random word}@database:5432/auction
    REDIS_URL: redis://redis:6379/0
    EMAIL_URL: ${EMAIL_URL:-}
    EMAIL_FROM: ${EMAIL_FROM:-}
    TRADER_SECOND_FACTOR: ${TRADER_SECOND_FACTOR:-}
    METRICS_TOKEN: ${METRICS_TOKEN:-}
    LOG_FORMAT: json
    SSL_CERT_FILE: # only if it is set, since an empty one would trust nobody
  volumes:
    - data:/data
    - backups:/backups
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

x-web: &web
  <<: *platform
  command: ["auction-platform", "serve", "--host", "0.0.0.0", "--port", "8000"]
  healthcheck:
    test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health/ready')"]
    interval: 10s
    timeout: 15s
    start_period: 30s

x-worker: &worker
  <<: *platform
  command: ["auction-platform", "worker"]
  healthcheck:
    test: ["CMD-SHELL", "celery -A auction_platform.celery inspect ping --timeout 20 -d celery@$$(hostname)"]
    interval: 60s
    timeout: 40s
    start_period: 30s

services:
  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: auction
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it to a long random word}
    command: ["postgres", "-c", "max_connections=200", "-c", "log_error_verbosity=terse", "-c", "log_min_error_statement=panic"]
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "auction"]
      interval: 5s

  redis:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--save", "", "--appendonly", "no"] # nothing in it needs to survive
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

  migrate:
    <<: *platform
    build: .
    restart: "no"
    command: ["auction-platform", "migrate", "--noinput"]
    depends_on:
      database:
        condition: service_healthy

  web1: *web
  web2: *web
  worker1: *worker
  worker2: *worker

  proxy:
    image: nginx:stable
    restart: unless-stopped
    command: ["nginx", "-e", "stderr", "-c", "/etc/nginx/nginx.conf", "-g", "daemon off;"]
    ports:
      - "443:443"
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/nginx.conf:ro
      - ${TLS_DIR:?set it to the folder with fullchain.pem and privkey.pem}:/etc/tls:ro
    depends_on:
      web1:
        condition: service_healthy
      web2:
        condition: service_healthy

volumes:
  data:
  backups:
  database:
