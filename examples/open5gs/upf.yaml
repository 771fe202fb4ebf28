logger:
  level: error
global:
  max:
    ue: 3000  # a whole run needs more than 512
upf:
  pfcp:
    server:
      - address: 127.0.0.7
  gtpu:
    server:
      - address: 127.0.0.7
  session:
    - subnet: 198.18.0.0/16
      gateway: 198.18.0.1
      dnn: internet
    - subnet: 2001:db8:44::/48
      gateway: 2001:db8:44::1
      dnn: internet
  time:
    message:
      duration: 2000  # T3 of 0.5 s, 3 retransmissions
