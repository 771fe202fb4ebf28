logger:
  level: error
global:
  max:
    ue: 3000
sgwc:
  gtpc:
    server:
      - address: 127.0.0.5
  pfcp:
    server:
      - address: 127.0.0.5
    client:
      sgwu:
        - address: 127.0.0.6
  time:
    message:
      duration: 2000
