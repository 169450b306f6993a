# A pod for every 8 batches that wait or run, up to 504 cores. The metric needs Prometheus and its adapter: see
# docs/operations/deployment.md. Keep averageValue equal to the cores in worker-size.yaml.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: headroom-workers
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: headroom-workers }
  minReplicas: 1
  maxReplicas: 63
  metrics:
    - type: External
      external:
        metric: { name: headroom_workers_wanted }
        target: { type: AverageValue, averageValue: "8" }
  behavior:
    scaleDown:
      policies:
        - { type: Percent, value: 25, periodSeconds: 60 }
