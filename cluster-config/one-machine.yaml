# One node that keeps its studies in SQLite and serves this machine alone. docs/operations/node.md lists every key.
database: /var/lib/headroom/headroom.db
http: http://127.0.0.1:8080
