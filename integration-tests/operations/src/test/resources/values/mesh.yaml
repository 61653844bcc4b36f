tls: {enabled: false}
auth: {allowPlaintextTokens: true}
fullnameOverride: a-name-that-is-long-enough-to-be-cut-before-its-suffixes-are-added
resources:
  requests: {cpu: 0.5}
  limits: {cpu: 3, memory: 768Mi}
networkPolicy: {scrapers: []}
