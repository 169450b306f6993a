# Workers are either idle or fully busy, so their processor use tells whether studies are waiting.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: headroom-workers
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: headroom-workers }
  minReplicas: 1
  maxReplicas: 16
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 60 }
  behavior:
    scaleDown:
      policies:
        - { type: Pods, value: 1, periodSeconds: 60 }
