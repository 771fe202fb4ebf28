logger:
  level: error
global:
  max:
    ue: 3000  # a whole run needs more than 512
smf:
  pfcp:
    server:
      - address: 127.0.0.4
    client:
      upf:
        - address: 127.0.0.7
  gtpc:
    server:
      - address: 127.0.0.4
  gtpu:
    server:
      - address: 127.0.0.4
  session:
    - subnet: 198.18.0.0/16
      gateway: 198.18.0.1
      dnn: internet
    - subnet: 2001:db8:44::/48
      gateway: 2001:db8:44::1
      dnn: internet
  dns:
    - 192.0.2.53
    - 192.0.2.54
    - 2001:db8::53
  mtu: 1400
  freeDiameter: smf.conf
  time:
    message:
      duration: 2000  # T3 of 0.5 s, 3 retransmissions
