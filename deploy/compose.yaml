# Three nodes and PostgreSQL. First run: deploy/make-secrets.sh deploy/secrets
name: headroom

x-node: &node
  image: headroom:0.2.0
  pull_policy: never
  restart: unless-stopped
  stop_grace_period: 60s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on: [postgres]
  secrets: [token, pgpass, node.crt, node.key, ca.crt]
  healthcheck:
    test: [CMD, curl, --silent, --fail, "http://127.0.0.1:8080/healthz/ready"]
    interval: 10s
    start_period: 60s

x-settings: &settings
  HOME: /tmp
  PGPASSFILE: /run/secrets/pgpass
  HEADROOM_DATABASE: Host=postgres;Database=headroom;Username=headroom
  HEADROOM_SEED_NODES: node1:4053,node2:4053,node3:4053
  HEADROOM_HOST: 0.0.0.0
  HEADROOM_HTTP: http://0.0.0.0:8080
  HEADROOM_WORKERS: ${WORKERS_PER_NODE:-2}
  HEADROOM_TOKEN_FILE: /run/secrets/token
  HEADROOM_TLS_CERT: /run/secrets/node.crt
  HEADROOM_TLS_KEY: /run/secrets/node.key
  HEADROOM_TLS_CA: /run/secrets/ca.crt

services:
  node1:
    <<: *node
    build: { context: .., dockerfile: deploy/Dockerfile }
    pull_policy: build
    environment: { <<: *settings, HEADROOM_PUBLIC_HOST: node1 }
    ports: ["127.0.0.1:8081:8080"]
  node2:
    <<: *node
    environment: { <<: *settings, HEADROOM_PUBLIC_HOST: node2 }
    ports: ["127.0.0.1:8082:8080"]
  node3:
    <<: *node
    environment: { <<: *settings, HEADROOM_PUBLIC_HOST: node3 }
    ports: ["127.0.0.1:8083:8080"]
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: headroom
      POSTGRES_PASSWORD_FILE: /run/secrets/database-password
    secrets: [database-password]
    volumes: ["database:/var/lib/postgresql/data"]

volumes:
  database:

secrets:
  token: { file: secrets/token }
  database-password: { file: secrets/database-password }
  pgpass: { file: secrets/pgpass }
  node.crt: { file: secrets/node.crt }
  node.key: { file: secrets/node.key }
  ca.crt: { file: secrets/ca.crt }
