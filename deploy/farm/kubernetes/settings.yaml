# What every daemon of the farm shares.
apiVersion: v1
kind: ConfigMap
metadata:
  name: kiln
data:
  kilnd.conf: |
    farm = tls://nats:4222
    farm-credentials = /etc/kiln/secrets/farm-credentials
    farm-ca-file = /etc/kiln/secrets/ca.pem
    store = https://store/kiln
    store-credentials = /etc/kiln/secrets/store-credentials
    store-ca-file = /etc/kiln/secrets/ca.pem
    metrics = :9430
    no-cache
