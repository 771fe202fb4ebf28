logger:
  level: error
global:
  max:
    ue: 3000
sgwu:
  pfcp:
    server:
      - address: 127.0.0.6
  gtpu:
    server:
      - address: 127.0.0.6
  time:
    message:
      duration: 2000
