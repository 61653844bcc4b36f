{{- if (.Values.prometheusRule).enabled }}
{{- $pods := printf "namespace=\"%s\",service=\"%s-headless\"" .Release.Namespace (include "saltus.fullname" .) }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "saltus.fullname" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- merge (include "saltus.labels" . | fromYaml) (.Values.prometheusRule.labels | default dict) | toYaml | nindent 4 }}
spec: {{- .Files.Get "files/alerts.yaml" | replace "job=\"saltus\"" $pods | fromYaml | toYaml | nindent 2 }}
{{- end }}
