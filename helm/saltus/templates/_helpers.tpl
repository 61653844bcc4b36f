{{/* At most 54 characters, so that "-headless" still fits in a DNS label. */}}
{{- define "saltus.fullname" -}}
{{- $name := ternary .Release.Name (printf "%s-saltus" .Release.Name) (contains "saltus" .Release.Name) -}}
{{- default $name .Values.fullnameOverride | trunc 54 | trimSuffix "-" -}}
{{- end -}}

{{- define "saltus.headlessHost" -}}
{{ include "saltus.fullname" . }}-headless.{{ .Release.Namespace }}.svc.{{ .Values.clusterDomain }}
{{- end -}}

{{- define "saltus.selector" -}}
app.kubernetes.io/name: saltus
app.kubernetes.io/instance: {{ .Release.Name | quote }}
app.kubernetes.io/component: server
{{- end -}}

{{- define "saltus.labels" -}}
{{ include "saltus.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end -}}

{{- define "saltus.image" -}}
{{- with .Values.image -}}
{{ .repository }}{{ if .digest }}@{{ .digest }}{{ else }}:{{ .tag | default $.Chart.AppVersion }}{{ end }}
{{- end -}}
{{- end -}}

{{- define "saltus.tlsSecret" -}}
{{ .Values.tls.existingSecret | default (printf "%s-tls" (include "saltus.fullname" .)) }}
{{- end -}}

{{- define "saltus.tokenSecret" -}}
{{ .Values.auth.tokens.existingSecret | default (printf "%s-tokens" (include "saltus.fullname" .)) }}
{{- end -}}

{{/* What the servers and the test have in common: the restricted Pod Security Standard. */}}
{{- define "saltus.pod" -}}
automountServiceAccountToken: false
# A Service named saltus would otherwise set SALTUS_PORT, which the server reads.
enableServiceLinks: false
securityContext:
  runAsNonRoot: true
  {{- with .Values.runAsUser }}
  runAsUser: {{ int64 . }}
  runAsGroup: {{ int64 . }}
  fsGroup: {{ int64 . }}
  {{- end }}
  seccompProfile:
    type: RuntimeDefault
{{- with .Values.imagePullSecrets }}
imagePullSecrets: {{- toYaml . | nindent 2 }}
{{- end }}
{{- with .Values.nodeSelector }}
nodeSelector: {{- toYaml . | nindent 2 }}
{{- end }}
{{- with .Values.tolerations }}
tolerations: {{- toYaml . | nindent 2 }}
{{- end }}
{{- end -}}

{{/* 0440 where the files belong to the pod's group, and 0444 where the platform may give it none. */}}
{{- define "saltus.secretMode" -}}
{{ if .Values.runAsUser }}288{{ else }}292{{ end }}
{{- end -}}

{{- define "saltus.container" -}}
image: {{ include "saltus.image" . | quote }}
imagePullPolicy: {{ .Values.image.pullPolicy }}
workingDir: /etc/saltus
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities:
    drop: [ALL]
{{- end -}}

{{/* The whole cores that the pod can count on. Without a CPU limit, Java would count the node's. */}}
{{- define "saltus.cores" -}}
{{- $cpu := .Values.resources.limits.cpu | default .Values.resources.requests.cpu | toString -}}
{{- divf (trimSuffix "m" $cpu) (ternary 1000 1 (hasSuffix "m" $cpu)) | ceil | int -}}
{{- end -}}

{{/*
The memory limit holds 384 MiB for classes, compiled code, threads and the collector. Two thirds of
the rest are heap, and one third is network buffers.
*/}}
{{- define "saltus.javaOptions" -}}
{{- $limit := .Values.resources.limits.memory -}}
{{- $mebibytes := mulf (regexFind "[0-9.]+" $limit) (ternary 1024 1 (hasSuffix "Gi" $limit)) | int -}}
{{- if lt $mebibytes 768 }}{{ fail "resources.limits.memory must be at least 768Mi" }}{{ end -}}
{{- $third := div (sub $mebibytes 384) 3 -}}
{{- $given := join " " .Values.javaOptions -}}
{{- $options := list -}}
{{- /* Java ignores a share of the memory beside -Xmx, and refuses to start with two collectors. */ -}}
{{- if not (regexMatch "-XX:MaxRAM(Percentage|Fraction)?=" $given) -}}
{{- $options = append $options (printf "-Xmx%dm" (mul 2 $third)) -}}
{{- end -}}
{{- $options = append $options (printf "-XX:MaxDirectMemorySize=%dm" $third) -}}
{{- $options = append $options (printf "-XX:ActiveProcessorCount=%s" (include "saltus.cores" .)) -}}
{{- if not (regexMatch "-XX:[+]Use(Serial|Parallel|Z|Shenandoah|Epsilon)GC" $given) -}}
{{- $options = concat $options (list "-XX:+UseG1GC" "-XX:MaxGCPauseMillis=20") -}}
{{- end -}}
{{- concat $options .Values.javaOptions | join " " -}}
{{- end -}}

{{/* Refuses, before anything is installed, what would make the pods fail or be unsafe. */}}
{{- define "saltus.check" -}}
{{- $auth := .Values.auth -}}
{{- if not (or $auth.tokens.enabled $auth.mutualTls.enabled $auth.allowUnauthenticated) -}}
{{ fail "anyone could call the server: enable auth.tokens or auth.mutualTls, or set auth.allowUnauthenticated" }}
{{- end -}}
{{- if and $auth.tokens.enabled (not .Values.tls.enabled) (not $auth.allowPlaintextTokens) -}}
{{ fail "the tokens would travel in plain text: enable tls, or set auth.allowPlaintextTokens" }}
{{- end -}}
{{- if and $auth.mutualTls.enabled (not (and .Values.tls.enabled $auth.mutualTls.existingSecret)) -}}
{{ fail "auth.mutualTls needs tls.enabled and auth.mutualTls.existingSecret" }}
{{- end -}}
{{- if and $auth.mutualTls.existingSecret (not $auth.mutualTls.enabled) -}}
{{ fail "no client's certificate would be checked: auth.mutualTls.existingSecret needs auth.mutualTls.enabled" }}
{{- end -}}
{{- if and .Values.tls.extraDnsNames (or .Values.tls.existingSecret (not .Values.tls.enabled)) -}}
{{ fail "tls.extraDnsNames applies only to a certificate that the chart makes" }}
{{- end -}}
{{- if and (.Values.prometheusRule).enabled (not .Values.serviceMonitor.enabled) -}}
{{ fail "the alerts would have no metrics: prometheusRule.enabled needs serviceMonitor.enabled" }}
{{- end -}}
{{- if ne (values .Values.ports | toStrings | uniq | len) 3 -}}
{{ fail "ports.grpc, ports.health and ports.metrics must differ" }}
{{- end -}}
{{- if gt (int .Values.autoscaling.minReplicas) (int .Values.autoscaling.maxReplicas) -}}
{{ fail "autoscaling.minReplicas is above autoscaling.maxReplicas" }}
{{- end -}}
{{- end -}}
