logger:
  level: error
global:
  max:
    ue: 3000  # a whole run needs more than 512
sgwu:
  pfcp:
    server:
      - address: 127.0.0.6
  gtpu:
    server:
      - address: 127.0.0.6
  time:
    message:
      duration: 2000  # T3 of 0.5 s, 3 retransmissions
