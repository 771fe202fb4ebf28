@mme
Feature: TS 29.274 clause 7.3, an MME on S10 and S3
  An MME need not have these interfaces. One that stays silent is taken to lack them, unless the capability s10 or s3
  is declared. TS 23.401 5.3.2.1 and 5.3.3 ask for an error cause where the mobile is unknown, but name none.

  @29.274/7.3.1-1 @shall @untested
  Rule: A mobile is handed over to another MME or an SGSN by Forward Relocation
    No real node that is available to the project has S10 or S3, so a test could not be checked against one.

  @29.274/7.3.6-1 @shall
  Rule: A Context Request for an unknown mobile is refused

    Scenario Outline: Context Request on <interface>
      When the node is asked on <interface> for the context of an unknown mobile
      Then it refuses to tell

      Examples:
        | interface |
        | S10       |
        | S3        |

  @29.274/7.3.6-2 @shall @untested
  Rule: A known mobile's context is transferred to the new MME or SGSN
    No real node that is available to the project has S10 or S3, so a test could not be checked against one.

  @29.274/7.3.9-1 @shall
  Rule: An Identification Request for an unknown mobile is refused

    Scenario Outline: Identification Request on <interface>
      When the node is asked on <interface> for the identity of an unknown mobile
      Then it refuses to tell

      Examples:
        | interface |
        | S10       |
        | S3        |

  @29.274/7.3.9-2 @shall
  Rule: An Identification Response that refuses has the Cause alone

    Scenario Outline: Refusal on <interface>
      When the node is asked on <interface> for the identity of an unknown mobile
      Then it refuses to tell, with nothing but a Cause

      Examples:
        | interface |
        | S10       |
        | S3        |
