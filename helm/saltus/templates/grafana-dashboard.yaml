{{- if (.Values.grafanaDashboard).enabled }}
{{- /* Grafana stops loading dashboards that share an id or a title, as two releases' would. */}}
{{- $release := printf "%s/%s" .Release.Namespace (include "saltus.fullname" .) }}
{{- $own := dict "uid" (sha1sum $release) "title" (printf "Saltus (%s)" $release) }}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "saltus.fullname" . }}-grafana
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- merge (include "saltus.labels" . | fromYaml) (.Values.grafanaDashboard.labels | default dict) | toYaml | nindent 4 }}
data:
  saltus.json: {{ .Files.Get "files/dashboard.json" | fromJson | merge $own | toJson | quote }}
{{- end }}
