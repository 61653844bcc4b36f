{{- include "saltus.check" . -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "saltus.fullname" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "saltus.labels" . | nindent 4 }}
spec:
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ int .Values.replicaCount }}
  {{- else }}
  {{- /* An upgrade that takes the field away would set it to 1, so the running count is kept. */}}
  {{- with lookup "apps/v1" "Deployment" .Release.Namespace (include "saltus.fullname" .) }}
  replicas: {{ int .spec.replicas }}
  {{- end }}
  {{- end }}
  strategy:
    type: RollingUpdate
    rollingUpdate:
      maxUnavailable: 0
      maxSurge: 1
  selector:
    matchLabels: {{- include "saltus.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- merge (include "saltus.labels" . | fromYaml) .Values.podLabels | toYaml | nindent 8 }}
      {{- with .Values.podAnnotations }}
      annotations: {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      {{- include "saltus.pod" . | nindent 6 }}
      # The server gives calls 5 s to send their best points, and then exits.
      terminationGracePeriodSeconds: {{ add .Values.drain.delaySeconds .Values.drain.timeSeconds 10 }}
      {{- with .Values.priorityClassName }}
      priorityClassName: {{ . | quote }}
      {{- end }}
      {{- with .Values.affinity }}
      affinity: {{- toYaml . | nindent 8 }}
      {{- end }}
      topologySpreadConstraints:
        {{- with .Values.topologySpreadConstraints }}
        {{- toYaml . | nindent 8 }}
        {{- else }}
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "saltus.selector" . | nindent 14 }}
        {{- end }}
      containers:
        - name: saltus
          {{- include "saltus.container" . | nindent 10 }}
          args:
            - serve
            - --host=0.0.0.0
            - --port={{ int .Values.ports.grpc }}
            - --health-port={{ int .Values.ports.health }}
            - --metrics-port={{ int .Values.ports.metrics }}
            - --warm-up-time={{ int .Values.warmUpSeconds }}s
            - --drain-delay={{ int .Values.drain.delaySeconds }}s
            - --drain-time={{ int .Values.drain.timeSeconds }}s
            {{- if .Values.tls.enabled }}
            - --tls-cert=tls/tls.crt
            - --tls-key=tls/tls.key
            {{- end }}
            {{- if .Values.auth.mutualTls.enabled }}
            - --tls-client-ca=clients/ca.crt
            {{- end }}
            {{- if .Values.auth.tokens.enabled }}
            - --token-file=tokens/tokens
            {{- end }}
            {{- if .Values.auth.allowUnauthenticated }}
            - --allow-unauthenticated
            {{- end }}
            {{- if .Values.auth.allowPlaintextTokens }}
            - --allow-plaintext-tokens
            {{- end }}
          env:
            - name: JAVA_TOOL_OPTIONS
              value: {{ include "saltus.javaOptions" . | quote }}
            {{- range $flag, $value := .Values.settings }}
            - name: SALTUS_{{ $flag | upper | replace "-" "_" }}
              {{- /* Helm would write a number of a million or more with an exponent. */}}
              value: {{ ternary $value (int64 $value) (kindIs "string" $value) | quote }}
            {{- end }}
          ports:
            - name: grpc
              containerPort: {{ int .Values.ports.grpc }}
            - name: health
              containerPort: {{ int .Values.ports.health }}
            - name: metrics
              containerPort: {{ int .Values.ports.metrics }}
          startupProbe:
            grpc:
              port: {{ int .Values.ports.health }}
              service: liveness
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 60
          readinessProbe:
            grpc:
              port: {{ int .Values.ports.health }}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 3
          livenessProbe:
            grpc:
              port: {{ int .Values.ports.health }}
              service: liveness
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          resources: {{- toYaml .Values.resources | nindent 12 }}
          # Whole folders, since a subPath would not follow a changed secret.
          volumeMounts:
            - name: tmp
              mountPath: /tmp
            {{- if .Values.tls.enabled }}
            - name: tls
              mountPath: /etc/saltus/tls
              readOnly: true
            {{- end }}
            {{- if .Values.auth.mutualTls.enabled }}
            - name: clients
              mountPath: /etc/saltus/clients
              readOnly: true
            {{- end }}
            {{- if .Values.auth.tokens.enabled }}
            - name: tokens
              mountPath: /etc/saltus/tokens
              readOnly: true
            {{- end }}
      volumes:
        # Netty unpacks its native libraries here.
        - name: tmp
          emptyDir:
            sizeLimit: 64Mi
        {{- if .Values.tls.enabled }}
        - name: tls
          secret:
            secretName: {{ include "saltus.tlsSecret" . | quote }}
            defaultMode: {{ include "saltus.secretMode" . }}
        {{- end }}
        {{- if .Values.auth.mutualTls.enabled }}
        - name: clients
          secret:
            secretName: {{ .Values.auth.mutualTls.existingSecret | quote }}
            items:
              - {key: ca.crt, path: ca.crt}
        {{- end }}
        {{- if .Values.auth.tokens.enabled }}
        - name: tokens
          secret:
            secretName: {{ include "saltus.tokenSecret" . | quote }}
            defaultMode: {{ include "saltus.secretMode" . }}
        {{- end }}
