replicaCount: 1
tls: {enabled: false}
auth: {tokens: {enabled: false}, allowUnauthenticated: true}
networkPolicy: {enabled: false}
podDisruptionBudget: {enabled: false}
runAsUser: null
