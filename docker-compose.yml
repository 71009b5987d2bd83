# The dashboard, its workers and Redis. See docs/deployment.md.
name: alm-cockpit

x-confined: &confined
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-alm: &alm
  <<: *confined
  build: .
  depends_on:
    redis:
      condition: service_healthy

x-redis-url: &redis-url redis://:${ALM_REDIS_PASSWORD:?see docs/deployment.md}@redis:6379/0

services:
  web:
    <<: *alm
    environment:
      ALM_REDIS_URL: *redis-url
      ALM_PUBLIC_URL: ${ALM_PUBLIC_URL:-}
      ALM_PROXY_SECRET: ${ALM_PROXY_SECRET:-}
      ALM_ANALYST_GROUP: ${ALM_ANALYST_GROUP:-}
      TZ: ${TZ:-UTC}
    ports:
      - ${ALM_PUBLISH:-127.0.0.1:8050}:8050
    networks: [default, jobs]
    volumes:
      - records:/data
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - >-
          import http.client;
          web = http.client.HTTPConnection('127.0.0.1:8050', timeout=5);
          web.request('GET', '/healthz');
          assert web.getresponse().status == 200
      interval: 15s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *alm
    command: [alm, worker]
    environment:
      ALM_REDIS_URL: *redis-url
      ALM_THREADS: ${ALM_THREADS:-}
    networks: [jobs]
    deploy:
      replicas: ${ALM_WORKERS:-1}
    stop_grace_period: 60s  # to finish the steps in hand
    healthcheck:
      test: [CMD, alm, worker, --check]
      interval: 60s
      timeout: 30s
      start_period: 60s

  redis:
    <<: *confined
    image: redis:7-alpine
    user: redis
    # Nothing goes to disk: after a restart, jobs send again what Redis has lost.
    command: [redis-server, --save, "", --requirepass, "${ALM_REDIS_PASSWORD:?see docs/deployment.md}"]
    environment:
      REDISCLI_AUTH: ${ALM_REDIS_PASSWORD:?see docs/deployment.md}
    networks: [jobs]
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      timeout: 5s

networks:
  jobs:
    internal: true

volumes:
  records:
