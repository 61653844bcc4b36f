image:
  # Where you pushed the image; docs/kubernetes.md says how to build it.
  repository: saltus
  # By default the chart's appVersion.
  tag: ""
  # sha256:...; takes the place of the tag.
  digest: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

fullnameOverride: ""
clusterDomain: cluster.local

# Not used under autoscaling.
replicaCount: 2

# The heap follows limits.memory, and the workers follow limits.cpu or else requests.cpu.
# Kubernetes requests as much memory as the limit, unless requests.memory is set.
# There is no CPU limit, because throttling delays control steps by tens of milliseconds.
resources:
  requests:
    cpu: 2
  limits:
    memory: 2Gi

# Added after the chart's own. A collector replaces G1, and -Xmx or -XX:MaxRAMPercentage the heap's size.
javaOptions: []

# Flags of `saltus serve` without their dashes, such as `max-states: 2000` or `max-call-time: 30m`.
settings: {}

ports:
  grpc: 50051
  # Health alone and without TLS, which the kubelet's probes cannot speak.
  health: 50052
  metrics: 9090

service:
  type: ClusterIP
  annotations: {}

tls:
  enabled: true
  # A secret with tls.crt and tls.key. Without one, the chart makes an authority and a certificate.
  existingSecret: ""
  # More names for the certificate that the chart makes.
  extraDnsNames: []

auth:
  tokens:
    enabled: true
    # A secret whose key `tokens` holds one token a line. Without one, the chart makes a token.
    existingSecret: ""
  mutualTls:
    enabled: false
    # A secret whose ca.crt holds the authorities of the clients' certificates.
    existingSecret: ""
  # Needed to turn both off.
  allowUnauthenticated: false
  # Needed for tokens without TLS, as behind a service mesh that encrypts.
  allowPlaintextTokens: false

drain:
  # How long a stopping pod goes on taking calls. Clients must learn of the new pod in that time,
  # and the cluster's DNS and a client's JVM may each keep the old addresses for 30 s.
  delaySeconds: 75
  # Then, how long calls may run before they must answer with their best point.
  timeSeconds: 30

# The longest warm-up before a pod is ready.
warmUpSeconds: 30

autoscaling:
  enabled: false
  minReplicas: 2
  maxReplicas: 10
  targetCpuPercent: 60
  # More entries for the autoscaler's `metrics`, such as one on saltus_queue_length.
  extraMetrics: []

podDisruptionBudget:
  enabled: true
  maxUnavailable: 1

networkPolicy:
  enabled: true
  # Who may call, besides pods of this namespace with the label <full name>-client: "true".
  clients: []
  # Who may read the metrics.
  scrapers:
    - namespaceSelector: {}
      podSelector:
        matchLabels:
          app.kubernetes.io/name: prometheus
  # The server opens no connections. A sidecar may need some.
  egress: []

serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}

# Alerts, for the Prometheus operator. They need the ServiceMonitor.
prometheusRule:
  enabled: false
  labels: {}

# A ConfigMap with a dashboard, labelled for Grafana's sidecar to find.
grafanaDashboard:
  enabled: false
  labels:
    grafana_dashboard: "1"

# For `helm test`, which solves a small problem as a client.
tests:
  # The key in the TLS secret that holds the authority; empty for one that Java trusts already.
  caKey: ca.crt
  # The name to expect in the certificate, if not the headless Service's.
  serverName: ""
  # Under mutual TLS, a secret with a client's tls.crt and tls.key (PKCS #8). Without it, no test.
  clientCertificateSecret: ""

podAnnotations: {}
podLabels: {}
# null lets the platform choose, as OpenShift insists on doing. The secrets' files are then
# readable by any user inside the pod, since their group is not known.
runAsUser: 65532
priorityClassName: ""
nodeSelector: {}
tolerations: []
affinity: {}
# By default the pods spread over the nodes.
topologySpreadConstraints: []
