# Each step text of the released features, and each form and argument that they leave unused. Loaded, never run.
Feature: Released step phrases

  @steps/1-1 @shall
  Rule: Each released step is still defined

    Scenario Outline: Given step <n>
      Given a valid Create PDP Context Request
      And <step>
      When it is sent
      Then the node answers

      Examples:
        | n | step |
        | 1 | 0x1f contexts |
        | 2 | 11 contexts |
        | 3 | 12 contexts, with every third deleted and made anew |
        | 4 | a Create MBMS Context Request |
        | 5 | a Create MBMS Context Response |
        | 6 | a Create PDP Context Request |
        | 7 | a Create PDP Context Request for an active context |
        | 8 | a Create PDP Context Request for the first context |
        | 9 | a Delete MBMS Context Request |
        | 10 | a Delete MBMS Context Response |
        | 11 | a Delete PDP Context Request |
        | 12 | a Delete PDP Context Request for an unknown context |
        | 13 | a Delete PDP Context Request for the first context |
        | 14 | a Delete PDP Context Request for the second context |
        | 15 | a Delete PDP Context Request on GTP-U |
        | 16 | a Delete PDP Context Response for an unknown context |
        | 17 | a Echo Request for an unknown context on GTP-C |
        | 18 | a Failure Report Request |
        | 19 | a Failure Report Response |
        | 20 | a Forward Relocation Complete |
        | 21 | a Forward Relocation Complete Acknowledge |
        | 22 | a Forward Relocation Request |
        | 23 | a Forward Relocation Response |
        | 24 | a Forward SRNS Context |
        | 25 | a Forward SRNS Context Acknowledge |
        | 26 | a G-PDU |
        | 27 | a G-PDU for an unknown context |
        | 28 | a Initiate PDP Context Activation Response |
        | 29 | a MBMS De-Registration Request |
        | 30 | a MBMS De-Registration Response |
        | 31 | a MBMS Notification Reject Request |
        | 32 | a MBMS Notification Reject Response |
        | 33 | a MBMS Notification Request |
        | 34 | a MBMS Notification Response |
        | 35 | a MBMS Registration Request |
        | 36 | a MBMS Registration Response |
        | 37 | a MBMS Session Start Request |
        | 38 | a MBMS Session Start Response |
        | 39 | a MBMS Session Stop Request |
        | 40 | a MBMS Session Stop Response |
        | 41 | a MBMS Session Update Request |
        | 42 | a MBMS Session Update Response |
        | 43 | a MS Info Change Notification Request |
        | 44 | a MS Info Change Notification Response |
        | 45 | a Note MS GPRS Present Request |
        | 46 | a Note MS GPRS Present Response |
        | 47 | a PDU Notification Reject Request |
        | 48 | a PDU Notification Reject Response |
        | 49 | a PDU Notification Request |
        | 50 | a RAN Information Relay |
        | 51 | a Relocation Cancel Request |
        | 52 | a Relocation Cancel Response |
        | 53 | a SGSN Context Response |
        | 54 | a Send Routeing Information for GPRS Response |
        | 55 | a Supported Extension Headers Notification |
        | 56 | a Tunnel Status for an unknown context |
        | 57 | a UE Registration Query Request |
        | 58 | a UE Registration Query Response |
        | 59 | a Update MBMS Context Request |
        | 60 | a Update MBMS Context Response |
        | 61 | a secondary Create PDP Context Request |
        | 62 | a secondary Create PDP Context Request for an unknown context |
        | 63 | a secondary Create PDP Context Request for the second context |
        | 64 | a secondary context |
        | 65 | a secondary context with TFT "21 00 10 02 3001" |
        | 66 | a secondary context with TFT "21 00 10 02 3011" |
        | 67 | a secondary context with TFT "21 00 10 09 10 c00002fe ffffffff" |
        | 68 | a secondary context with TFT "21 00 10 09 10 {ping} ffffffff" |
        | 69 | a secondary context with TFT "21 00 10 0b 10 {ping} ffffffff 3011" |
        | 70 | a secondary context with TFT "21 00 20 02 3001" |
        | 71 | a secondary context with TFT "21 01 10 09 10 {ping} ffffffff" |
        | 72 | a secondary context with TFT "21 01 20 09 10 {ping} ffffffff" |
        | 73 | a secondary context with TFT "22 00 10 02 3011 01 11 02 3001" |
        | 74 | a valid Create PDP Context Request |
        | 75 | a valid Create PDP Context Request for an active context |
        | 76 | a valid Create PDP Context Response |
        | 77 | a valid Create PDP Context Response for an active context |
        | 78 | a valid Delete PDP Context Request |
        | 79 | a valid Delete PDP Context Request for an active context |
        | 80 | a valid Delete PDP Context Request for an unknown context |
        | 81 | a valid Delete PDP Context Request for an unknown context on GTPv0 |
        | 82 | a valid Delete PDP Context Response |
        | 83 | a valid Delete PDP Context Response for an active context |
        | 84 | a valid Echo Request |
        | 85 | a valid Echo Request on GTP-U |
        | 86 | a valid Echo Request on GTPv0 |
        | 87 | a valid Echo Response |
        | 88 | a valid Echo Response on GTP-U |
        | 89 | a valid Error Indication for an unknown context on GTP-U |
        | 90 | a valid Failure Report Request |
        | 91 | a valid Forward Relocation Request |
        | 92 | a valid G-PDU for an unknown context on GTP-U |
        | 93 | a valid Identification Request |
        | 94 | a valid Identification Response |
        | 95 | a valid Initiate PDP Context Activation Request |
        | 96 | a valid PDU Notification Request |
        | 97 | a valid PDU Notification Response |
        | 98 | a valid SGSN Context Acknowledge for an unknown context |
        | 99 | a valid SGSN Context Request |
        | 100 | a valid Send Routeing Information for GPRS Request |
        | 101 | a valid Supported Extension Headers Notification |
        | 102 | a valid Supported Extension Headers Notification on GTP-U |
        | 103 | a valid Update PDP Context Request |
        | 104 | a valid Update PDP Context Request for an active context |
        | 105 | a valid Update PDP Context Response |
        | 106 | a valid Update PDP Context Response for an active context |
        | 107 | a valid Version Not Supported |
        | 108 | a valid secondary Create PDP Context Request |
        | 109 | a valid secondary Create PDP Context Request for an active context |
        | 110 | an Echo Request |
        | 111 | an Echo Request for an unknown context on GTP-C |
        | 112 | an Echo Request on GTP-U |
        | 113 | an Echo Response |
        | 114 | an Echo Response on GTP-U |
        | 115 | an End Marker |
        | 116 | an End Marker for an unknown context |
        | 117 | an Error Indication |
        | 118 | an Error Indication for an unknown context |
        | 119 | an Error Indication for the second context |
        | 120 | an Identification Request |
        | 121 | an Identification Request for the attached mobile |
        | 122 | an Initiate PDP Context Activation Request for an unknown context |
        | 123 | an SGSN Context Request |
        | 124 | an SGSN Context Request for the attached mobile |
        | 125 | an Update PDP Context Request |
        | 126 | an Update PDP Context Request for an unknown context |
        | 127 | an Update PDP Context Request for the second context |
        | 128 | an active IPv4 context |
        | 129 | an active IPv4v6 context |
        | 130 | an active IPv6 context |
        | 131 | an active IPv6 context of the same subscriber |
        | 132 | an active IPv6 context of the same subscriber with the same address on another APN |
        | 133 | an active IPv6 context with QFI 7 |
        | 134 | an active IPv6 context with QFI 7 of the same subscriber |
        | 135 | an active IPv6 context with QFI 7 of the same subscriber with the same address on another APN |
        | 136 | an active IPv6 context with QFI 7 with the same address on another APN |
        | 137 | an active IPv6 context with tester TEID 7 |
        | 138 | an active IPv6 context with tester TEID 7 of the same subscriber |
        | 139 | an active IPv6 context with tester TEID 7 of the same subscriber with the same address on another APN |
        | 140 | an active IPv6 context with tester TEID 7 with QFI 7 |
        | 141 | an active IPv6 context with tester TEID 7 with QFI 7 of the same subscriber |
        | 142 | an active IPv6 context with tester TEID 7 with QFI 7 of the same subscriber with the same address on another APN |
        | 143 | an active IPv6 context with tester TEID 7 with QFI 7 with the same address on another APN |
        | 144 | an active IPv6 context with tester TEID 7 with the same address on another APN |
        | 145 | an active IPv6 context with the same address on another APN |
        | 146 | an active context |
        | 147 | an active context of the same subscriber |
        | 148 | an active context of the same subscriber with the same address on another APN |
        | 149 | an active context with QFI 1 |
        | 150 | an active context with QFI 63 |
        | 151 | an active context with QFI 7 of the same subscriber |
        | 152 | an active context with QFI 7 of the same subscriber with the same address on another APN |
        | 153 | an active context with QFI 7 with the same address on another APN |
        | 154 | an active context with QFI 9 |
        | 155 | an active context with tester TEID 0 |
        | 156 | an active context with tester TEID 0x80000000 |
        | 157 | an active context with tester TEID 0xFFFFFFFF |
        | 158 | an active context with tester TEID 1 |
        | 159 | an active context with tester TEID 7 of the same subscriber |
        | 160 | an active context with tester TEID 7 of the same subscriber with the same address on another APN |
        | 161 | an active context with tester TEID 7 with QFI 7 |
        | 162 | an active context with tester TEID 7 with QFI 7 of the same subscriber |
        | 163 | an active context with tester TEID 7 with QFI 7 of the same subscriber with the same address on another APN |
        | 164 | an active context with tester TEID 7 with QFI 7 with the same address on another APN |
        | 165 | an active context with tester TEID 7 with the same address on another APN |
        | 166 | an active context with the same address on another APN |
        | 167 | an valid Echo Request |
        | 168 | an valid Echo Request for an unknown context |
        | 169 | an valid Echo Request for an unknown context on GTP-C |
        | 170 | an valid Echo Request on GTP-C |
        | 171 | another active IPv4 context |
        | 172 | another active IPv6 context |
        | 173 | another active IPv6 context of the same subscriber |
        | 174 | another active IPv6 context of the same subscriber with the same address on another APN |
        | 175 | another active IPv6 context with QFI 7 |
        | 176 | another active IPv6 context with QFI 7 of the same subscriber |
        | 177 | another active IPv6 context with QFI 7 of the same subscriber with the same address on another APN |
        | 178 | another active IPv6 context with QFI 7 with the same address on another APN |
        | 179 | another active IPv6 context with tester TEID 7 |
        | 180 | another active IPv6 context with tester TEID 7 of the same subscriber |
        | 181 | another active IPv6 context with tester TEID 7 of the same subscriber with the same address on another APN |
        | 182 | another active IPv6 context with tester TEID 7 with QFI 7 |
        | 183 | another active IPv6 context with tester TEID 7 with QFI 7 of the same subscriber |
        | 184 | another active IPv6 context with tester TEID 7 with QFI 7 of the same subscriber with the same address on another APN |
        | 185 | another active IPv6 context with tester TEID 7 with QFI 7 with the same address on another APN |
        | 186 | another active IPv6 context with tester TEID 7 with the same address on another APN |
        | 187 | another active IPv6 context with the same address on another APN |
        | 188 | another active context |
        | 189 | another active context of the same subscriber |
        | 190 | another active context of the same subscriber with the same address on another APN |
        | 191 | another active context with QFI 7 |
        | 192 | another active context with QFI 7 of the same subscriber |
        | 193 | another active context with QFI 7 of the same subscriber with the same address on another APN |
        | 194 | another active context with QFI 7 with the same address on another APN |
        | 195 | another active context with tester TEID 7 |
        | 196 | another active context with tester TEID 7 of the same subscriber |
        | 197 | another active context with tester TEID 7 of the same subscriber with the same address on another APN |
        | 198 | another active context with tester TEID 7 with QFI 7 |
        | 199 | another active context with tester TEID 7 with QFI 7 of the same subscriber |
        | 200 | another active context with tester TEID 7 with QFI 7 of the same subscriber with the same address on another APN |
        | 201 | another active context with tester TEID 7 with QFI 7 with the same address on another APN |
        | 202 | another active context with tester TEID 7 with the same address on another APN |
        | 203 | another active context with the same address on another APN |
        | 204 | as many contexts as the load setting asks for |
        | 205 | it also carries APN Restriction with value "00" |
        | 206 | it also carries APN with value "07 6e6f7768657265" |
        | 207 | it also carries APN-AMBR with value "00001234 00005678" |
        | 208 | it also carries Authentication Triplet with value "{28 ones}" |
        | 209 | it also carries CN Operator Selection Entity with value "00" |
        | 210 | it also carries Cause with value "08" |
        | 211 | it also carries Cause with value "{1 ones}" |
        | 212 | it also carries Charging Characteristics with value "0800" |
        | 213 | it also carries Charging ID with value "01020304" |
        | 214 | it also carries Charging ID with value "{4 ones}" |
        | 215 | it also carries Common Flags with value "00" |
        | 216 | it also carries Common Flags with value "10" |
        | 217 | it also carries Common Flags with value "20" |
        | 218 | it also carries Common Flags with value "80" |
        | 219 | it also carries Direct Tunnel Flags with value "01" |
        | 220 | it also carries End User Address with value "f121" |
        | 221 | it also carries End User Address with value "f12b" |
        | 222 | it also carries Evolved ARP I with value "25" |
        | 223 | it also carries Extended Common Flags with value "00" |
        | 224 | it also carries Extension Header Type List with value "01c0" |
        | 225 | it also carries GSN Address with value "{local6}" |
        | 226 | it also carries GSN Address with value "{zero address}" |
        | 227 | it also carries IE type 100 with value "00" |
        | 228 | it also carries IE type 100 with value "0000" |
        | 229 | it also carries IE type 116 with value "00" |
        | 230 | it also carries IE type 225 with value "" |
        | 231 | it also carries IE type 226 with value "010203" |
        | 232 | it also carries IE type 226 with value "cafe" |
        | 233 | it also carries IE type 227 with value "010203" |
        | 234 | it also carries IE type 228 with value "010203" |
        | 235 | it also carries IE type 229 with value "{300 ones}" |
        | 236 | it also carries IE type 232 with value "cafe" |
        | 237 | it also carries IE type 237 with value "{300 ones}" |
        | 238 | it also carries IE type 238 with value "fde8 cafe" |
        | 239 | it also carries IE type 30 with value "" |
        | 240 | it also carries IE type 6 with value "01" |
        | 241 | it also carries IMEI(SV) with value "5343099900000010" |
        | 242 | it also carries IMSI with value "{other IMSI}" |
        | 243 | it also carries MAP Cause with value "{1 ones}" |
        | 244 | it also carries MS Not Reachable Reason with value "{1 ones}" |
        | 245 | it also carries MS Time Zone with value "4000" |
        | 246 | it also carries MS Validated with value "ff" |
        | 247 | it also carries MS Validated with value "{1 ones}" |
        | 248 | it also carries MSISDN with value "91 99092143" |
        | 249 | it also carries NSAPI with value "0b" |
        | 250 | it also carries P-TMSI Signature with value "{3 ones}" |
        | 251 | it also carries P-TMSI with value "c1a2b3d4" |
        | 252 | it also carries P-TMSI with value "{4 ones}" |
        | 253 | it also carries PCO with value "80 0003 00" |
        | 254 | it also carries PCO with value "80 0005 00" |
        | 255 | it also carries PCO with value "80 000d 00" |
        | 256 | it also carries PCO with value "80 0010 00" |
        | 257 | it also carries PCO with value "80 8021 0a 01 00 000a 8106 00000000" |
        | 258 | it also carries PCO with value "80 8021 0a 01 ff 000a 8306 00000000" |
        | 259 | it also carries PCO with value "80 8021 0a 0101000a 0306 00000000" |
        | 260 | it also carries PCO with value "80 8021 0a 0101000a 0306 c00002fe" |
        | 261 | it also carries PCO with value "80 8021 10 01 5a 0010 8106 00000000 8306 00000000" |
        | 262 | it also carries PCO with value "80 c023 00 8021 0a 0111000a 8106 00000000 8021 0a 0112000a 8306 00000000" |
        | 263 | it also carries PCO with value "80 c023 0b 0107000b 09 6d6967 02 7077 8021 0a 0108000a 8106 00000000" |
        | 264 | it also carries Packet Flow Id with value "{2 ones}" |
        | 265 | it also carries Private Extension with value "7ed9 cafe" |
        | 266 | it also carries Private Extension with value "7ed9" |
        | 267 | it also carries Private Extension with value "CAFE 00" |
        | 268 | it also carries Private Extension with value "{3 zeros}" |
        | 269 | it also carries Private Extension with value "{ping}" |
        | 270 | it also carries Private Extension with value "{seq}" |
        | 271 | it also carries Private Extension with value "{static}" |
        | 272 | it also carries QoS Profile with value "02" |
        | 273 | it also carries RAB Context with value "{9 ones}" |
        | 274 | it also carries RANAP Cause with value "{1 ones}" |
        | 275 | it also carries RAT Type with value "02" |
        | 276 | it also carries Radio Priority SMS with value "{1 ones}" |
        | 277 | it also carries Radio Priority with value "{1 ones}" |
        | 278 | it also carries Recovery Time Stamp with value "e9a1b2c3" |
        | 279 | it also carries Recovery with value "00" |
        | 280 | it also carries Reordering Required with value "{1 ones}" |
        | 281 | it also carries SGSN Number with value "91 99092143" |
        | 282 | it also carries Selection Mode with value "fd" |
        | 283 | it also carries Signalling Priority Indication with value "00" |
        | 284 | it also carries TEID Control Plane with value "{new TEID}" |
        | 285 | it also carries TEID Data I with value "01020304" |
        | 286 | it also carries TEID Data I with value "{new TEID}" |
        | 287 | it also carries TEID Data II with value "{5 ones}" |
        | 288 | it also carries TFT with value "20" |
        | 289 | it also carries TFT with value "81 00 10 02 3001" |
        | 290 | it also carries TLLI with value "c1a2b3d4" |
        | 291 | it also carries TLLI with value "{4 ones}" |
        | 292 | it also carries TLLI with value "{attached TLLI}" |
        | 293 | it also carries Teardown Ind with value "fe" |
        | 294 | it also carries Teardown Ind with value "ff" |
        | 295 | it also carries Teardown Ind with value "{1 ones}" |
        | 296 | it also carries User Location Information with value "01 00f110 1a2b 3c4d" |
        | 297 | it asks for PDP type IPv4 |
        | 298 | it asks for PDP type IPv4v6 |
        | 299 | it asks for PDP type IPv6 |
        | 300 | it carries extension header 0x03 |
        | 301 | it carries extension header 0x1F |
        | 302 | it carries extension header 0x1F of 0 octets |
        | 303 | it carries extension header 0x1F of 16 octets |
        | 304 | it carries extension header 0x1F, 0x7f of 8 octets |
        | 305 | it carries extension header 0x20 |
        | 306 | it carries extension header 0x3F of 0 octets |
        | 307 | it carries extension header 0x3F of 16 octets |
        | 308 | it carries extension header 0x3F of 8 octets |
        | 309 | it carries extension header 0x40 |
        | 310 | it carries extension header 0x7F |
        | 311 | it carries extension header 0x7F of 8 octets |
        | 312 | it carries extension header 0x81 |
        | 313 | it carries extension header 0x82 |
        | 314 | it carries extension header 0x83 |
        | 315 | it carries extension header 0x84 |
        | 316 | it carries extension header 0x85 |
        | 317 | it carries extension header 0xBF |
        | 318 | it carries extension header 0xC0 |
        | 319 | it carries extension header 0xC1 |
        | 320 | it carries extension header 0xFF |
        | 321 | it carries extension header 0xFF of 8 octets |
        | 322 | it carries extension headers 0x01 |
        | 323 | it carries extension headers 0x01, 0x02 |
        | 324 | it carries extension headers 0x02 |
        | 325 | it carries extension headers 0x02, 0x01 |
        | 326 | it carries extension headers 0x02, 0x1F of 260 octets |
        | 327 | it carries extension headers 0x02, 0xBF |
        | 328 | it carries extension headers 0x1F |
        | 329 | it carries extension headers 0x1F of 1020 octets |
        | 330 | it carries extension headers 0x1F of 12 octets, 0x3F |
        | 331 | it carries extension headers 0x1F of 8 octets |
        | 332 | it carries extension headers 0x1F, 0x3F, 0x41, 0x7F, 0x1F, 0x3F |
        | 333 | it carries extension headers 0x1F, 0x7F |
        | 334 | it carries extension headers 0x1F, 0x7F of 12 octets, 0xC3 |
        | 335 | it carries extension headers 0x1F, 0x7F of 16 octets, 0x3E of 8 octets, 0x41, 0x1F |
        | 336 | it carries extension headers 0x1F, 0x7F, 0x80 |
        | 337 | it carries extension headers 0x1F, 0xBF |
        | 338 | it carries extension headers 0x1F, 0xFF |
        | 339 | it carries extension headers 0x3F |
        | 340 | it carries extension headers 0x3F of 260 octets |
        | 341 | it carries extension headers 0x3F, 0x41 |
        | 342 | it carries extension headers 0x3F, 0x7F |
        | 343 | it carries extension headers 0x3F, 0x7F of 12 octets, 0x1F of 8 octets |
        | 344 | it carries extension headers 0x3F, 0x7F, 0x1F of 8 octets |
        | 345 | it carries extension headers 0x3F, 0x7F, 0xFF of 12 octets |
        | 346 | it carries extension headers 0x3F, 0x85 |
        | 347 | it carries extension headers 0x3F, 0xBF |
        | 348 | it carries extension headers 0x3F, 0xFF |
        | 349 | it carries extension headers 0x41 of 12 octets |
        | 350 | it carries extension headers 0x7F |
        | 351 | it carries extension headers 0x7F of 1020 octets |
        | 352 | it carries extension headers 0x7F of 12 octets, 0x1F of 8 octets, 0x3E |
        | 353 | it carries extension headers 0x7F of 12 octets, 0x3F |
        | 354 | it carries extension headers 0x7F of 8 octets |
        | 355 | it carries extension headers 0x7F of 8 octets, 0x02 |
        | 356 | it carries extension headers 0x7F of 8 octets, 0x3F |
        | 357 | it carries extension headers 0x7F of 8 octets, 0xBF, 0x1F |
        | 358 | it carries extension headers 0x7F of 8 octets, 0xFF, 0x1F |
        | 359 | it carries extension headers 0x7F of 8 octets, 0xFF, 0x3F |
        | 360 | it carries extension headers 0x7F, 0x1F of 8 octets |
        | 361 | it carries extension headers 0x7F, 0xC3 |
        | 362 | it carries extension headers 0x80 of 16 octets, 0xBF |
        | 363 | it carries extension headers 0x80 of 8 octets |
        | 364 | it carries extension headers 0x80 of 8 octets, 0x3F |
        | 365 | it carries extension headers 0x80, 0x1F |
        | 366 | it carries extension headers 0xBF |
        | 367 | it carries extension headers 0xBF of 8 octets |
        | 368 | it carries extension headers 0xC3, 0x1F |
        | 369 | it carries extension headers 0xC3, 0x3F |
        | 370 | it carries extension headers 0xFF |
        | 371 | it comes from a new port |
        | 372 | it comes from the IPv6 address |
        | 373 | it comes from the second address |
        | 374 | it comes from the well-known port |
        | 375 | it goes down |
        | 376 | it goes up |
        | 377 | it is cut to 0 octets |
        | 378 | it is cut to 1 octets |
        | 379 | it is cut to 10 octets |
        | 380 | it is cut to 11 octets |
        | 381 | it is cut to 16 octets |
        | 382 | it is cut to 2 octets |
        | 383 | it is cut to 4 octets |
        | 384 | it is cut to 7 octets |
        | 385 | it is cut to 8 octets |
        | 386 | it is sent |
        | 387 | it lacks APN |
        | 388 | it lacks Common Flags |
        | 389 | it lacks End User Address |
        | 390 | it lacks GSN Address |
        | 391 | it lacks IE type 226, third GSN Address |
        | 392 | it lacks IMSI |
        | 393 | it lacks IMSI, Recovery, User Location Information |
        | 394 | it lacks MSISDN |
        | 395 | it lacks NSAPI |
        | 396 | it lacks P-TMSI |
        | 397 | it lacks P-TMSI, P-TMSI Signature |
        | 398 | it lacks QoS Profile |
        | 399 | it lacks RAI |
        | 400 | it lacks RAI, Recovery, RAT Type, User Location Information, MS Time Zone |
        | 401 | it lacks Recovery |
        | 402 | it lacks Selection Mode |
        | 403 | it lacks TEID Control Plane |
        | 404 | it lacks TEID Data I |
        | 405 | it lacks TEID Data I, GSN Address |
        | 406 | it lacks TFT |
        | 407 | it lacks Teardown Ind |
        | 408 | it lacks second GSN Address |
        | 409 | it lacks second GSN Address, GSN Address |
        | 410 | it names the IPv6 address for both |
        | 411 | it names the second address for both |
        | 412 | it names the second address for signalling |
        | 413 | it names the second address for user traffic |
        | 414 | its APN and MSISDN change places |
        | 415 | its APN has value "07 67747073706563 07 696e76616c6964" |
        | 416 | its APN has value "{APN in the other case}" |
        | 417 | its APN has value "{IPv4-only APN}" |
        | 418 | its APN has value "{unserved APN}" |
        | 419 | its Additional Trace Info has value "40" |
        | 420 | its Authentication Quintuplet has value "40" |
        | 421 | its Bearer Control Mode has value "40" |
        | 422 | its C-MSISDN has value "40" |
        | 423 | its CAMEL Charging Information Container has value "40" |
        | 424 | its CSG Information Reporting Action has value "40" |
        | 425 | its Cause has value "80" |
        | 426 | its Cause has value "c0" |
        | 427 | its Cause has value "c7" |
        | 428 | its Charging Gateway Address has value "40" |
        | 429 | its Correlation-ID has value "40" |
        | 430 | its End User Address and APN change places |
        | 431 | its End User Address has value "0121" |
        | 432 | its End User Address has value "f001" |
        | 433 | its End User Address has value "f0ee" |
        | 434 | its End User Address has value "f121 {static}" |
        | 435 | its End User Address has value "f12b" |
        | 436 | its End User Address has value "f157" |
        | 437 | its End User Address has value "f18d" |
        | 438 | its End User Address has value "f221" |
        | 439 | its End User Address has value "f721" |
        | 440 | its End User Address has value "ff21" |
        | 441 | its Extended Common Flags II has value "40" |
        | 442 | its GGSN Back-Off Time has value "40" |
        | 443 | its GSN Address has value "{zero address} 00" |
        | 444 | its GSN Address has value "{zero address}" |
        | 445 | its GTP-U Tunnel Status Information has value "40" |
        | 446 | its Hop Counter has value "40" |
        | 447 | its IE type 0 has value "40" |
        | 448 | its IE type 255 has value "40" |
        | 449 | its IMSI and IE type 226 change places |
        | 450 | its IMSI and RAI change places |
        | 451 | its IMSI and second GSN Address change places |
        | 452 | its IMSI has value "0001 01ab cdea bcfa" |
        | 453 | its IMSI has value "{other IMSI}" |
        | 454 | its IMSI has value "{short IMSI}" |
        | 455 | its Length is off by -1 |
        | 456 | its Length is off by -12 |
        | 457 | its Length is off by -4 |
        | 458 | its Length is off by -5 |
        | 459 | its Length is off by -8 |
        | 460 | its Length is off by 1 |
        | 461 | its Length is off by 2000 |
        | 462 | its Length is off by 3 |
        | 463 | its Length is off by 4 |
        | 464 | its Length is off by 60000 |
        | 465 | its Length is off by 8 |
        | 466 | its MM Context has value "40" |
        | 467 | its MS Info Change Reporting Action has value "40" |
        | 468 | its MS Time Zone has value "4000000000" |
        | 469 | its MSISDN and QoS Profile change places |
        | 470 | its Mapped UE Usage Type has value "40" |
        | 471 | its N-PDU number is 0xA5 |
        | 472 | its NSAPI and End User Address change places |
        | 473 | its NSAPI has value "00" |
        | 474 | its NSAPI has value "04" |
        | 475 | its NSAPI has value "05" |
        | 476 | its NSAPI has value "06" |
        | 477 | its NSAPI has value "0b" |
        | 478 | its NSAPI has value "0f" |
        | 479 | its NSAPI has value "f5" |
        | 480 | its OMC Identity has value "40" |
        | 481 | its P-TMSI Signature has value "010203" |
        | 482 | its P-TMSI and TEID Control Plane change places |
        | 483 | its PCO has value "80 000d 09" |
        | 484 | its PCO has value "80 8021 10 0101" |
        | 485 | its PDP Context has value "40" |
        | 486 | its PDU Session Container is "" |
        | 487 | its PDU Session Container is "10 89 00000010" |
        | 488 | its PDU Session Container is "11 09 000001 00" |
        | 489 | its PT is 0 |
        | 490 | its PT is 0x1f |
        | 491 | its Private Extension claims a length of 65535 |
        | 492 | its Private Extension has value "7e" |
        | 493 | its QoS Profile and User Location Information change places |
        | 494 | its QoS Profile claims a length of 200 |
        | 495 | its QoS Profile has value "" |
        | 496 | its QoS Profile has value "00 0b921f" |
        | 497 | its QoS Profile has value "02 23921f 7396804874fb4040 {12 zeros}" |
        | 498 | its QoS Profile has value "02 23921f 7396804874fb4040 {243 zeros}" |
        | 499 | its QoS Profile has value "02 23921f 7396fefe74fbffff 00 4a004a00" |
        | 500 | its QoS Profile has value "02 23921f 7396fefe74fbffff 00" |
        | 501 | its QoS Profile has value "022392" |
        | 502 | its RAB Setup Information has value "40" |
        | 503 | its RAI and P-TMSI change places |
        | 504 | its RAI has value "001100 fffe ff" |
        | 505 | its RAI has value "abcdeb fffe ff" |
        | 506 | its RAT Type has value "" |
        | 507 | its RAT Type has value "00" |
        | 508 | its RAT Type has value "02" |
        | 509 | its Recovery has value "7b" |
        | 510 | its Recovery has value "{next counter}" |
        | 511 | its Recovery has value "{older counter}" |
        | 512 | its Recovery has value "{raised counter}" |
        | 513 | its Selection Mode has value "00" |
        | 514 | its Selection Mode has value "fe" |
        | 515 | its Selection Mode has value "ff" |
        | 516 | its TEID Control Plane has value "00000000" |
        | 517 | its TEID Control Plane has value "00000001" |
        | 518 | its TEID Control Plane has value "ffffffff" |
        | 519 | its TEID Data I and GSN Address change places |
        | 520 | its TEID Data I and NSAPI change places |
        | 521 | its TEID Data I and TEID Control Plane change places |
        | 522 | its TEID Data I has value "00000000" |
        | 523 | its TEID Data I has value "ffffffff" |
        | 524 | its TEID Data I has value "{new TEID}" |
        | 525 | its TEID is 0 |
        | 526 | its TEID is 0x80000000 |
        | 527 | its TEID is 0xFFFFFFFF |
        | 528 | its TEID is the context's control TEID |
        | 529 | its TEID is the context's with the top bit inverted |
        | 530 | its TEID is unknown |
        | 531 | its TFT has value "20" |
        | 532 | its TFT has value "21 00 80 02 3011 01 81 02 3006" |
        | 533 | its TFT has value "21 00 80 02 ee11" |
        | 534 | its TFT has value "21 00 80 2a 10 c0000201 ffffffff 20 20010db8 {12 zeros} {16 ones}" |
        | 535 | its TFT has value "22 00 80 02 3011 00 81 02 3006" |
        | 536 | its TFT has value "22 00 80 02 3011 01 80 02 3006" |
        | 537 | its TFT has value "22 00 80 02 3011" |
        | 538 | its TFT has value "40" |
        | 539 | its TFT has value "61 00 80 02 3011" |
        | 540 | its TFT has value "a1 00" |
        | 541 | its Target Identification has value "40" |
        | 542 | its Teardown Ind and NSAPI change places |
        | 543 | its Teardown Ind has value "00" |
        | 544 | its Teardown Ind has value "01" |
        | 545 | its Teardown Ind has value "fe" |
        | 546 | its Trace Reference has value "40" |
        | 547 | its Trace Type has value "40" |
        | 548 | its Trigger Id has value "40" |
        | 549 | its ULI Timestamp has value "40" |
        | 550 | its UP Function Selection Indication Flags has value "40" |
        | 551 | its UTRAN Transparent Container has value "40" |
        | 552 | its User CSG Information has value "40" |
        | 553 | its User Location Information and MS Time Zone change places |
        | 554 | its User Location Information has value "00 00f110 1a2b 3c4d" |
        | 555 | its User Location Information has value "01 00f1" |
        | 556 | its User Location Information has value "64 00f110 1a2b 3c4d" |
        | 557 | its User Location Information has value "ff 00f110 1a2b 3c4d" |
        | 558 | its flags are E=0 S=0 PN=0 |
        | 559 | its flags are E=0 S=0 PN=1 |
        | 560 | its flags are E=0 S=1 PN=0 |
        | 561 | its flags are E=0 S=1 PN=1 |
        | 562 | its flags are E=1 S=0 PN=0 |
        | 563 | its flags are E=1 S=0 PN=1 |
        | 564 | its flags are E=1 S=1 PN=0 |
        | 565 | its flags are E=1 S=1 PN=1 |
        | 566 | its fourth GSN Address has value "40" |
        | 567 | its message type is 0 |
        | 568 | its message type is 100 |
        | 569 | its message type is 106 |
        | 570 | its message type is 127 |
        | 571 | its message type is 130 |
        | 572 | its message type is 148 |
        | 573 | its message type is 15 |
        | 574 | its message type is 200 |
        | 575 | its message type is 239 |
        | 576 | its message type is 24 |
        | 577 | its message type is 240 |
        | 578 | its message type is 25 |
        | 579 | its message type is 252 |
        | 580 | its message type is 254 |
        | 581 | its message type is 255 |
        | 582 | its message type is 38 |
        | 583 | its message type is 4 |
        | 584 | its message type is 47 |
        | 585 | its message type is 63 |
        | 586 | its message type is 8 |
        | 587 | its message type is 84 |
        | 588 | its message type is 95 |
        | 589 | its next extension type is 0x01 |
        | 590 | its next extension type is 0x85 |
        | 591 | its next extension type is 0xFF |
        | 592 | its payload is a Neighbour Solicitation |
        | 593 | its payload is a Router Solicitation |
        | 594 | its payload is a Router Solicitation from the second context's address |
        | 595 | its payload is a link-local ping |
        | 596 | its payload is a link-local ping to the second context |
        | 597 | its payload is a ping from the second context's address |
        | 598 | its payload is a ping of 100 octets |
        | 599 | its payload is a ping of 1280 octets |
        | 600 | its payload is a ping of 1500 octets |
        | 601 | its payload is a ping of 45 octets |
        | 602 | its payload is a ping of 576 octets |
        | 603 | its payload is a ping of 64 octets |
        | 604 | its payload is a ping to the second context |
        | 605 | its payload is an IPv6 ping |
        | 606 | its payload is empty |
        | 607 | its payload is the octets "45" |
        | 608 | its payload is the octets "4500 05dc 0000 0000 4001" |
        | 609 | its payload is the octets "{40 zeros}" |
        | 610 | its second GSN Address has value "000000" |
        | 611 | its second GSN Address has value "{zero address} 00" |
        | 612 | its second NSAPI has value "0b" |
        | 613 | its sequence number is 0 |
        | 614 | its sequence number is 0x1234 |
        | 615 | its sequence number is 0xA55A |
        | 616 | its sequence number is 65535 |
        | 617 | its sequence number is 7 |
        | 618 | its sequence number is the last one sent |
        | 619 | its spare bit is 1 |
        | 620 | its third GSN Address has value "40" |
        | 621 | its version is 2 |
        | 622 | its version is 3 |
        | 623 | its version is 4 |
        | 624 | its version is 5 |
        | 625 | its version is 6 |
        | 626 | its version is 7 |
        | 627 | the context is deleted |
        | 628 | the node accepts it |
        | 629 | the node answers |
        | 630 | the node has the tester's restart counter |
        | 631 | the octets "1e 01 0000 {seq} 0000 ff ffffff 0000000000000000" on GTP-C |
        | 632 | the octets "1e 01 0000 {seq} 0000 ff ffffff 0000000000000000" on GTP-U |
        | 633 | the octets "1e ff 0004 0000 7a5b ff ffffff 0001012143658759 00000000" on GTPv0 |
        | 634 | the octets "2e 04 0007 {seq} fb 0004 00000000" on GTP-C |
        | 635 | the octets "40 01 0009 {seq}00 00 03 0001 00 01" on GTP-C |
        | 636 | the octets "40 01 0009 {seq}00 00 03 0001 00 01" on GTP-U |
        | 637 | the octets "4e 01 0000 {seq}" on GTP-C |
        | 638 | the octets "4e 01 0000 {seq}" on GTP-U |

      @v0
      Examples:
        | n | step |
        | 639 | 6 contexts |
        | 640 | a Create AA PDP Context Request |
        | 641 | a Create AA PDP Context Response |
        | 642 | a Delete AA PDP Context Response |
        | 643 | a T-PDU |
        | 644 | a T-PDU for an unknown context |
        | 645 | it also carries Flow Label Data I with value "7a5b" |
        | 646 | it also carries PCO with value "80 8021 10 0101" |
        | 647 | it is cut to 12 octets |
        | 648 | it is cut to 19 octets |
        | 649 | it lacks Flow Label Data I |
        | 650 | it lacks Flow Label Signalling |
        | 651 | its Flow Label Data I and Flow Label Signalling change places |
        | 652 | its Flow Label Data II has value "40" |
        | 653 | its Flow Label Signalling has value "40" |
        | 654 | its N-PDU number is 0 |
        | 655 | its TID has NSAPI 15 |
        | 656 | its TID has a short IMSI |
        | 657 | its message type is 31 |
        | 658 | its message type is 53 |
        | 659 | its spare bit is 0 |
        | 660 | the octets "0e 01 0000 {seq} 0000 ff ffffff 0000000000000000" on GTPv0 |
        | 661 | the octets "1e 01 0400 {seq} 0000 ff ffffff 0000000000000000" on GTPv0 |
        | 662 | the octets "32 01 0004 00000000 {seq} 00 00" on GTPv0 |
        | 663 | the octets "4e 01 0000 {seq}" on GTPv0 |
        | 664 | the octets "7e 01 0000 {seq} 0000 ff ffffff 0000000000000000" on GTPv0 |
        | 665 | the octets "fe 01 0000 {seq} 0000 ff ffffff 0000000000000000" on GTPv0 |

    Scenario Outline: When step <n>
      Given a valid Create PDP Context Request
      When it is sent
      And <step>
      Then the node keeps working

      Examples:
        | n | step |
        | 666 | 8 Create PDP Context Requests are sent at once |
        | 667 | a Create PDP Context Request |
        | 668 | a Create PDP Context Request for the first context |
        | 669 | a Create PDP Context Response |
        | 670 | a Delete PDP Context Request |
        | 671 | a Delete PDP Context Response |
        | 672 | a G-PDU |
        | 673 | a PDU Notification Request for an active context |
        | 674 | a PDU Notification Response |
        | 675 | an Echo Request |
        | 676 | an Echo Response |
        | 677 | an SGSN Context Acknowledge |
        | 678 | an Update PDP Context Response |
        | 679 | another active context |
        | 680 | contexts are created until one is refused |
        | 681 | it carries extension header 0xFF |
        | 682 | it comes from the second address |
        | 683 | it is sent |
        | 684 | it is sent again |
        | 685 | it is sent in fragments |
        | 686 | it names the second address for both |
        | 687 | it names the second address for signalling |
        | 688 | it names the second address for user traffic |
        | 689 | its Cause has value "40" |
        | 690 | its Cause has value "81" |
        | 691 | its Cause has value "82" |
        | 692 | its Cause has value "c0" |
        | 693 | its Cause has value "c3" |
        | 694 | its Cause has value "c7" |
        | 695 | its Cause has value "cc" |
        | 696 | its Length is off by 2 |
        | 697 | its Length is off by 4 |
        | 698 | its QoS Profile has value "02 23921f 7396804874fb4040 {28 zeros}" |
        | 699 | its Recovery has value "{next counter}" |
        | 700 | its Recovery has value "{raised counter}" |
        | 701 | its TEID Data I and TEID Control Plane change places |
        | 702 | its TEID Data I has value "{new TEID}" |
        | 703 | its sequence number is unknown |
        | 704 | the downlink tunnel is switched |
        | 705 | the downlink tunnel is switched to the second address |
        | 706 | the node accepts it |
        | 707 | the node answers |
        | 708 | the node is told to activate a context |
        | 709 | the node is told to announce downlink data |
        | 710 | the node is told to ask for a secondary context |
        | 711 | the node is told to delete the context |
        | 712 | the node is told to send an Echo Request |
        | 713 | the node is told to send user data |
        | 714 | the node is told to update the context |
        | 715 | the node repeats it |
        | 716 | the node repeats it until it gives up |
        | 717 | the node restarts |
        | 718 | the tester answers that it speaks only GTPv0 |

      @v0
      Examples:
        | n | step |
        | 719 | a Delete AA PDP Context Request |
        | 720 | it is sent over TCP |
        | 721 | its Flow Label Data I has value "7a5b" |

    Scenario Outline: Then step <n>
      Given a valid Create PDP Context Request
      When it is sent
      Then the node answers
      And <step>

      Examples:
        | n | step |
        | 722 | a Router Advertisement comes with a /64 prefix |
        | 723 | a Router Advertisement comes with the link MTU |
        | 724 | a ping's reply comes down the first context |
        | 725 | a ping's reply comes down the second context |
        | 726 | a ping's reply comes down the third context |
        | 727 | all contexts have different Charging IDs |
        | 728 | all contexts have different addresses |
        | 729 | all contexts have different control TEIDs |
        | 730 | all contexts have different data TEIDs |
        | 731 | all contexts have different data TEIDs, control TEIDs, Charging IDs, addresses |
        | 732 | any reply comes down the tunnel |
        | 733 | downlink packets are numbered from 0 |
        | 734 | each of them is accepted |
        | 735 | every context can be deleted |
        | 736 | it comes out |
        | 737 | it comes out with , or is refused with a notification |
        | 738 | it comes out with extension headers 0x1F |
        | 739 | it comes out with extension headers 0x1F of 12 octets, 0x3F |
        | 740 | it comes out with extension headers 0x1F of 8 octets |
        | 741 | it comes out with extension headers 0x3F |
        | 742 | it comes out with extension headers 0x3F, 0x1F of 8 octets |
        | 743 | it comes out with extension headers 0x80 of 16 octets, 0xBF |
        | 744 | it comes out with extension headers 0xBF |
        | 745 | it comes out with extension headers 0xBF of 8 octets |
        | 746 | it comes out with extension headers 0xC0, or is refused with a notification |
        | 747 | it comes out with no extension header |
        | 748 | it comes out with no extension header, or is refused with a notification |
        | 749 | it comes out with the same sequence number |
        | 750 | it comes out with the same sequence number, or is refused with a notification |
        | 751 | it comes out, or is refused with a notification |
        | 752 | it is discarded |
        | 753 | nothing has changed |
        | 754 | the answer has APN-AMBR |
        | 755 | the answer has Evolved ARP I |
        | 756 | the answer has IMSI, TEID Control Plane, MM Context, GSN Address |
        | 757 | the answer has QoS Profile |
        | 758 | the answer has Recovery |
        | 759 | the answer has a downlink container for the context's QFI |
        | 760 | the answer has extension header 0x85 |
        | 761 | the answer has extension header 0xC2 |
        | 762 | the answer has no IMSI, MM Context, PDP Context, GSN Address |
        | 763 | the answer has no PCO |
        | 764 | the answer has third GSN Address, fourth GSN Address |
        | 765 | the answer is addressed to the context |
        | 766 | the answer is the same as before |
        | 767 | the answer's Cause is as before |
        | 768 | the answer's Cause is not "c2" |
        | 769 | the answer's Charging ID is as at creation |
        | 770 | the answer's GSN Address is as at creation |
        | 771 | the answer's IE type 226 is "00" |
        | 772 | the answer's IMSI is "{attached IMSI}" |
        | 773 | the answer's PCO has each PPP protocol at most once |
        | 774 | the answer's PCO has the DNS servers that IPCP asked for |
        | 775 | the answer's PCO has the IPv4 DNS servers |
        | 776 | the answer's PCO has the IPv6 DNS servers |
        | 777 | the answer's PCO has the link MTU |
        | 778 | the answer's QoS Profile is as in the request |
        | 779 | the answer's Recovery is as before |
        | 780 | the answer's Recovery is one more than before |
        | 781 | the answer's S flag is "00" |
        | 782 | the answer's TEID Data I is as at creation |
        | 783 | the answer's second GSN Address is as at creation |
        | 784 | the context is alive |
        | 785 | the context is gone |
        | 786 | the control plane gets  report that names the tunnel |
        | 787 | the control plane gets a report that names the tunnel |
        | 788 | the control plane gets no report that names the tunnel |
        | 789 | the first context is alive |
        | 790 | the first context is gone |
        | 791 | the next TEID cannot be told from those before |
        | 792 | the node accepts it |
        | 793 | the node answers |
        | 794 | the node answers with cause "APN Restriction type incompatibility" |
        | 795 | the node answers with cause "APN access denied" |
        | 796 | the node answers with cause "APN congestion" |
        | 797 | the node answers with cause "All dynamic PDP addresses are occupied" |
        | 798 | the node answers with cause "All dynamic PDP addresses are occupied" or "No resources available" |
        | 799 | the node answers with cause "Authentication failure" |
        | 800 | the node answers with cause "Bearer Control Mode violation" |
        | 801 | the node answers with cause "Bearer handling not supported" |
        | 802 | the node answers with cause "Collision with network initiated request" |
        | 803 | the node answers with cause "Context not found" |
        | 804 | the node answers with cause "Context not found" or "Non-existent" |
        | 805 | the node answers with cause "Context not found" or "Non-existent" or "Service not supported" |
        | 806 | the node answers with cause "GPRS connection suspended" |
        | 807 | the node answers with cause "IMSI/IMEI not known" |
        | 808 | the node answers with cause "IMSI/IMEI not known" or "MS is GPRS detached" or "Service not supported" |
        | 809 | the node answers with cause "Invalid Correlation-ID" |
        | 810 | the node answers with cause "Invalid message format" |
        | 811 | the node answers with cause "Invalid message format" or "Mandatory IE missing" |
        | 812 | the node answers with cause "MBMS bearer context superseded" |
        | 813 | the node answers with cause "MS MBMS capabilities insufficient" |
        | 814 | the node answers with cause "MS is GPRS detached" |
        | 815 | the node answers with cause "MS is not GPRS responding (in a request)" |
        | 816 | the node answers with cause "MS is not GPRS responding" |
        | 817 | the node answers with cause "MS refuses (in a request)" |
        | 818 | the node answers with cause "MS refuses" |
        | 819 | the node answers with cause "Mandatory IE incorrect" |
        | 820 | the node answers with cause "Mandatory IE incorrect" or "Invalid message format" |
        | 821 | the node answers with cause "Mandatory IE incorrect" or "Invalid message format" or "Mandatory IE missing" |
        | 822 | the node answers with cause "Mandatory IE incorrect" or "Unknown PDP address or PDP type" |
        | 823 | the node answers with cause "Mandatory IE missing" |
        | 824 | the node answers with cause "Mandatory IE missing" or "Missing or unknown APN" |
        | 825 | the node answers with cause "Mandatory IE missing" or "Unknown PDP address or PDP type" |
        | 826 | the node answers with cause "Missing or unknown APN" |
        | 827 | the node answers with cause "Network failure" |
        | 828 | the node answers with cause "New PDP type due to network preference" |
        | 829 | the node answers with cause "New PDP type due to single address bearer only" |
        | 830 | the node answers with cause "No identity needed" |
        | 831 | the node answers with cause "No memory is available" |
        | 832 | the node answers with cause "No resources available" |
        | 833 | the node answers with cause "Non-existent" |
        | 834 | the node answers with cause "Non-existent" or "Context not found" |
        | 835 | the node answers with cause "P-TMSI Signature mismatch" |
        | 836 | the node answers with cause "PDP address inactivity timer expires" |
        | 837 | the node answers with cause "PDP context without TFT already activated" |
        | 838 | the node answers with cause "PDP context without TFT already activated" or "Mandatory IE missing" |
        | 839 | the node answers with cause "QoS parameter mismatch" |
        | 840 | the node answers with cause "Reactivation requested" |
        | 841 | the node answers with cause "Relocation failure due to NAS message redirection" |
        | 842 | the node answers with cause "Relocation failure" |
        | 843 | the node answers with cause "Request IMEI" |
        | 844 | the node answers with cause "Request IMSI and IMEI" |
        | 845 | the node answers with cause "Request IMSI" |
        | 846 | the node answers with cause "Request accepted" |
        | 847 | the node answers with cause "Roaming restriction" |
        | 848 | the node answers with cause "Semantic error in the TFT operation" |
        | 849 | the node answers with cause "Semantic errors in packet filters" |
        | 850 | the node answers with cause "Semantic errors in packet filters" or "Syntactic errors in packet filters" |
        | 851 | the node answers with cause "Service not supported" |
        | 852 | the node answers with cause "Syntactic error in the TFT operation" |
        | 853 | the node answers with cause "Syntactic errors in packet filters" |
        | 854 | the node answers with cause "System failure" |
        | 855 | the node answers with cause "Target access restricted for the subscriber" |
        | 856 | the node answers with cause "UE is temporarily not reachable" |
        | 857 | the node answers with cause "Unknown PDP address or PDP type" |
        | 858 | the node answers with cause "Unknown PDP address or PDP type" or "Mandatory IE incorrect" |
        | 859 | the node answers with cause "Unknown mandatory extension header" |
        | 860 | the node answers with cause "User authentication failed" |
        | 861 | the node answers with cause "Version not supported" |
        | 862 | the node keeps working |
        | 863 | the node repeats it |
        | 864 | the node repeats it N3 times in all |
        | 865 | the node repeats it no more |
        | 866 | the node sends a Supported Extension Headers Notification |
        | 867 | the node sends a Version Not Supported |
        | 868 | the node sends a Version Not Supported, or answers in GTPv2 |
        | 869 | the node sends an Echo Request, or answers in GTPv2 |
        | 870 | the node sends an Error Indication |
        | 871 | the node sends no Delete PDP Context Request |
        | 872 | the node sends no Error Indication |
        | 873 | the node sends no Supported Extension Headers Notification |
        | 874 | the node sends nothing else |
        | 875 | the node sends the request again in GTPv0 |
        | 876 | the node's data TEID is not 0 |
        | 877 | the node's messages keep this rule |
        | 878 | the old tunnel gets an End Marker |
        | 879 | the packet is delivered |
        | 880 | the packet is delivered to the first context, or refused with a notification |
        | 881 | the packet is delivered to the second context |
        | 882 | the packet is delivered, or refused with a notification |
        | 883 | the packet is not delivered |
        | 884 | the request has TEID Data I, GSN Address, second GSN Address, QoS Profile |
        | 885 | the request has User Location Information, ULI Timestamp |
        | 886 | the request has no TEID Control Plane |
        | 887 | the request is addressed to the context |
        | 888 | the request is carried out |
        | 889 | the request is carried out, or refused on grounds of policy |
        | 890 | the request is carried out, or refused with cause "APN access denied" or "User authentication failed" or "Service not supported" |
        | 891 | the request is carried out, or refused with cause "Invalid message format" |
        | 892 | the request is carried out, or refused with cause "Mandatory IE incorrect" |
        | 893 | the request is carried out, or refused with cause "Missing or unknown APN" or "APN access denied" or "User authentication failed" |
        | 894 | the request is carried out, or refused with cause "Optional IE incorrect" |
        | 895 | the request is carried out, or refused with cause "Optional IE incorrect" or "Invalid message format" |
        | 896 | the request is carried out, or refused with cause "Unknown PDP address or PDP type" |
        | 897 | the request is carried out, or refused with cause "Unknown PDP address or PDP type" or "Service not supported" |
        | 898 | the request is not answered |
        | 899 | the request is refused |
        | 900 | the request's Teardown Ind is "odd" |
        | 901 | the request's header TEID is "00000000" |
        | 902 | the second context is alive |
        | 903 | the second context is gone |

      @v0
      Examples:
        | n | step |
        | 904 | the answer has End User Address |
        | 905 | the answer's TID is as in the request |
        | 906 | the node answers with cause "Mandatory IE incorrect" or "Service not supported" |
        | 907 | the node answers with cause "Request accepted" or "Non-existent" |
