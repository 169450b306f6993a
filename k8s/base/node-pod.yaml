# What seeds and workers share. It patches both, whatever its own kind and name.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    spec:
      # The service named headroom would otherwise set HEADROOM_PORT.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: headroom
          image: headroom:0.2.0
          envFrom:
            - configMapRef: { name: headroom }
          env:
            - name: PGPASSWORD
              valueFrom: { secretKeyRef: { name: headroom, key: database-password } }
          ports:
            - { name: http, containerPort: 8080 }
            - { name: cluster, containerPort: 4053 }
          startupProbe:
            httpGet: { path: /healthz/live, port: http }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz/live, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /healthz/ready, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: secrets, mountPath: /etc/headroom, readOnly: true }
            - { name: scratch, mountPath: /tmp }
      volumes:
        - name: secrets
          secret: { secretName: headroom, defaultMode: 288 } # 0440
        - name: scratch
          emptyDir: { sizeLimit: 2Gi }
