# One of three machines that share a PostgreSQL database. Every machine has this same file, beside the files that
# deploy/make-secrets.sh writes. Each gives its own name in HEADROOM_PUBLIC_HOST and the database's password in PGPASSWORD.
database: Host=db.example.org;Database=headroom;Username=headroom
seed_nodes: [node1.example.org:4053, node2.example.org:4053, node3.example.org:4053]
host: 0.0.0.0
http: https://0.0.0.0:8080
token_file: token
tls_cert: node.crt
tls_key: node.key
tls_ca: ca.crt
