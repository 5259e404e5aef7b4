# Clients use tls://kiln:7430.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: kiln-gateway
spec:
  replicas: 2
  selector:
    matchLabels: {app: kiln, part: gateway}
  template:
    metadata:
      labels: {app: kiln, part: gateway}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9430"}
    spec:
      # A daemon finishes its jobs before it stops.
      terminationGracePeriodSeconds: 600
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: kilnd
          image: kiln
          command: [kilnd, --config, /etc/kiln/settings/kilnd.conf]
          args:
            - --role=gateway
            - --backend=cpu
            - --listen=tls://0.0.0.0:7430
            - --token-file=/etc/kiln/secrets/token
            - --tls-cert=/etc/kiln/secrets/gateway.pem
            - --tls-key=/etc/kiln/secrets/gateway.key
          ports:
            - {name: metrics, containerPort: 9430}
            - {name: jobs, containerPort: 7430}
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
          # kilnd takes its threads and its memory budget from these.
          resources:
            limits: {cpu: "2", memory: 8Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: settings, mountPath: /etc/kiln/settings}
            - {name: secrets, mountPath: /etc/kiln/secrets}
            - {name: cache, mountPath: /var/cache}
      volumes:
        - {name: settings, configMap: {name: kiln}}
        - {name: secrets, secret: {secretName: kiln, defaultMode: 0440}}
        - {name: cache, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: kiln
spec:
  selector: {app: kiln, part: gateway}
  ports:
    - {name: jobs, port: 7430, targetPort: jobs}
