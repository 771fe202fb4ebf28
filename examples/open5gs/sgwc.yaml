logger:
  level: error
global:
  max:
    ue: 3000  # a whole run needs more than 512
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
      duration: 2000  # T3 of 0.5 s, 3 retransmissions
