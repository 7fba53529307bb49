# Controlroom behind TLS, on PostgreSQL and Valkey. See docs/deployment.md.
name: controlroom

services:
  proxy:
    image: caddy:2
    restart: unless-stopped
    ports: ["80:80", "443:443"]
    environment:
      DOMAIN: ${DOMAIN:?Set DOMAIN in deploy/.env}
      UPSTREAM: controlroom:8000
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
    networks: [front]

  controlroom:
    build: ..
    command: [serve, --host=0.0.0.0, --web-servers=2, --workers=2]
    init: true
    restart: unless-stopped
    stop_grace_period: 20s
    environment:
      DATABASE_URL: postgresql://controlroom:${DATABASE_PASSWORD:?Set DATABASE_PASSWORD in deploy/.env}@database/controlroom
      REDIS_URL: redis://broker:6379/0
      CONTROLROOM_SECRET_KEY: ${SECRET_KEY:?Set SECRET_KEY in deploy/.env}
      CONTROLROOM_ADMIN_PASSWORD: ${ADMIN_PASSWORD:?Set ADMIN_PASSWORD in deploy/.env}
      CONTROLROOM_METRICS_TOKEN: ${METRICS_TOKEN:-}
      CONTROLROOM_ALLOWED_HOSTS: ${DOMAIN} controlroom
      CONTROLROOM_HTTPS: "1"
      CONTROLROOM_PROXIES: &front 172.30.77.0/24
    volumes:
      - data:/data
    networks: [front, back]
    depends_on:
      database: { condition: service_healthy }
      broker: { condition: service_healthy }

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: controlroom
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
    networks: [back]
    healthcheck:
      # Over TCP, which the server that first makes the database does not answer.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=controlroom]
      interval: 2s
      retries: 30

  broker:
    image: valkey/valkey:8
    command: [valkey-server, --save, ""] # it holds nothing that must last
    restart: unless-stopped
    networks: [back]
    healthcheck:
      test: [CMD, valkey-cli, ping]
      interval: 2s
      retries: 30

networks:
  front:
    ipam:
      config: [{ subnet: *front }]
  back:
    internal: true

volumes:
  certificates:
  data:
  database:
