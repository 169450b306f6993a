# For a PostgreSQL server that you already run. Set its address and your image here.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: headroom
resources:
  - ../../base
  - autoscaler.yaml
patches:
  - path: worker-size.yaml
configMapGenerator:
  - name: headroom
    behavior: merge
    literals:
      - HEADROOM_DATABASE=Host=db.example.org;Database=headroom;Username=headroom;SSL Mode=VerifyFull
images:
  - { name: headroom, newName: images.example.org/headroom, newTag: 0.2.0 }
