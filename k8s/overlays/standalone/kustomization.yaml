# Everything in one namespace, PostgreSQL included. k8s/secret.sh makes the namespace and the secret.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: headroom
resources:
  - ../../base
  - postgres.yaml
configMapGenerator:
  - name: headroom
    behavior: merge
    literals:
      - HEADROOM_DATABASE=Host=postgres;Database=headroom;Username=headroom
images:
  - { name: headroom, newName: headroom, newTag: 0.2.0 }
