@ggsn
Feature: TS 24.008 clause 10.5.6.5, quality of service
  TS 29.060 clause 7.7.34 adopts this coding. A faulty value that is only handed back is not charged.

  @24.008/10.5.6.5-1 @shall @sender
  Rule: A granted QoS has a defined value for each attribute that its traffic class uses
    The value 0 means "as subscribed" from a mobile, and is reserved from the network.

  @24.008/10.5.6.5-2 @shall @sender
  Rule: A granted QoS ends after a whole group of octets, and its spare bits are 0
