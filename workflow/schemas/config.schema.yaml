# For editors, which complete and check a study with it. A run does its own checks, and accepts
# more spellings. tests/study_schema.py writes this file from the declarations of the settings.
$schema: http://json-schema.org/draft-07/schema#
title: A seemax study
type: object
additionalProperties: false
properties:
  standalone:
    description: With true, config/config.yaml is not read
    type: boolean
  realisations:
    description: How many times the channels are drawn. Each method is run on every draw.
    default: 100
    type: integer
    minimum: 1
    maximum: 1000000
  seed:
    description: The seed of all random numbers.
    default: 2018
    type: integer
    minimum: 0
    maximum: 9223372036854775807
  seeds_per_job:
    description: The number of realisations in one job. This number never changes a result.
    default: 100
    type: integer
    minimum: 1
    maximum: 1000000
  subcarriers:
    description: The number of subcarriers.
    default: 8
    type: integer
    minimum: 1
    maximum: 8192
  pbs_antennas:
    description: The number of antennas of the PBS.
    default: 4
    type: integer
    minimum: 1
    maximum: 256
  cbs_antennas:
    description: The number of antennas of the CBS.
    default: 4
    type: integer
    minimum: 1
    maximum: 256
  cognitive_users:
    description: The number of CUs. The CBS sends each CU its own message.
    default: 1
    type: integer
    minimum: 1
    maximum: 64
  cu_antennas:
    description: The number of antennas of each CU.
    default: 1
    type: integer
    minimum: 1
    maximum: 64
  ed_antennas:
    description: The number of antennas of each eavesdropper.
    default: 3
    type: integer
    minimum: 1
    maximum: 256
  eavesdroppers:
    description: The number of eavesdroppers. They do not cooperate.
    default: 1
    type: integer
    minimum: 1
    maximum: 256
  primary_network:
    description: With false there is no PBS and no PU, which leaves a plain wiretap channel.
    default: true
    type: boolean
  pbs_power_dbm:
    description: The most power that the PBS may radiate, summed over the subcarriers. The unit
      is dBm.
    default: 30.0
    type: number
    minimum: -60
    maximum: 90
  cbs_power_dbm:
    description: The most power that the CBS may radiate, summed over the subcarriers. The unit
      is dBm.
    default: 40.0
    type: number
    minimum: -60
    maximum: 90
  circuit_power_dbm:
    description: The power that the CBS consumes even if it sends nothing (the paper's P_b).
      The unit is dBm.
    default: 40.0
    type: number
    minimum: -60
    maximum: 90
  circuit_power_per_antenna_w:
    description: The power that each antenna of the CBS consumes, in addition to circuit_power_dbm.
      The unit is W.
    default: 0.0
    type: number
    minimum: 0
    maximum: 1000000.0
  amplifier_efficiency:
    description: The efficiency of the CBS's amplifier. At 0.5, the amplifier consumes 2 W to
      radiate 1 W.
    default: 1.0
    type: number
    minimum: 1.0e-06
    maximum: 1
  cu_min_rate:
    description: The minimum secrecy rate that each CU must get on every subcarrier. It applies
      to every scheme except capacity_bound and rate_bound. The unit is bit/s/Hz.
    default: 0.0
    type: number
    minimum: 0
    maximum: 100
  pu_min_rate:
    description: The minimum secrecy rate that the PU must get on every subcarrier. It applies
      to every scheme except capacity_bound and rate_bound. The unit is bit/s/Hz.
    default: 0.0
    type: number
    minimum: 0
    maximum: 100
  pu_interference_limit_db:
    description: The most power that the PU may receive from the CBS on each subcarrier, relative
      to the noise power. If it is unset, there is no interference limit. The unit is dB.
    default: null
    type:
    - number
    - 'null'
    minimum: -100
    maximum: 200
  target_rate:
    description: A realisation is in outage if its secrecy rate, summed over the subcarriers,
      is below this target or is 0. It applies to the outage alone, so a run with a new value
      reuses the stored results. The unit is bit/s/Hz.
    default: 0.0
    type: number
    minimum: 0
    maximum: 1000000.0
  distance_m:
    description: The length of every link whose own distance, such as distance_ce_m, is unset.
      It applies to channels that seemax draws, and scsi_seem if ed_mean_gain is distance. The
      unit is m.
    default: 500.0
    type: number
    minimum: 1
    maximum: 1000000.0
  distance_pp_m:
    description: The distance from PBS to PU. If it is unset, distance_m is used. It applies
      to channels that seemax draws. The unit is m.
    default: null
    type:
    - number
    - 'null'
    minimum: 1
    maximum: 1000000.0
  distance_pc_m:
    description: The distance from PBS to CU. If it is unset, distance_m is used. It applies
      to channels that seemax draws. The unit is m.
    default: null
    type:
    - number
    - 'null'
    minimum: 1
    maximum: 1000000.0
  distance_pe_m:
    description: The distance from PBS to eavesdropper. If it is unset, distance_m is used.
      It applies to channels that seemax draws, and scsi_seem if ed_mean_gain is distance. The
      unit is m.
    default: null
    type:
    - number
    - 'null'
    minimum: 1
    maximum: 1000000.0
  distance_cp_m:
    description: The distance from CBS to PU. If it is unset, distance_m is used. It applies
      to channels that seemax draws. The unit is m.
    default: null
    type:
    - number
    - 'null'
    minimum: 1
    maximum: 1000000.0
  distance_cc_m:
    description: The distance from CBS to CU. If it is unset, distance_m is used. It applies
      to channels that seemax draws. The unit is m.
    default: null
    type:
    - number
    - 'null'
    minimum: 1
    maximum: 1000000.0
  distance_ce_m:
    description: The distance from CBS to eavesdropper. If it is unset, distance_m is used.
      It applies to channels that seemax draws, and scsi_seem if ed_mean_gain is distance. The
      unit is m.
    default: null
    type:
    - number
    - 'null'
    minimum: 1
    maximum: 1000000.0
  bandwidth_hz:
    description: The bandwidth of one subcarrier, which is also the spacing of the subcarriers.
      It applies to runs without noise_power_w, and runs with delay_spread_ns. The unit is Hz.
    default: 10000000.0
    type: number
    minimum: 1
    maximum: 1000000000000.0
  noise_density_dbm_hz:
    description: The noise density N_0. The noise power on a subcarrier is N_0 times bandwidth_hz.
      It applies to runs without noise_power_w. The unit is dBm/Hz.
    default: -174.0
    type: number
    minimum: -220
    maximum: 60
  noise_power_w:
    description: The noise power on a subcarrier. If it is set, it replaces N_0 times bandwidth_hz.
      The unit is W.
    default: null
    type:
    - number
    - 'null'
    minimum: 1.0e-25
    maximum: 1000000000000000.0
  rice_k:
    description: 'The Rice factor: the power of the line of sight divided by the scattered power.
      It is not in dB. 0 gives Rayleigh fading. It applies to channels that seemax draws.'
    default: 0.0
    type: number
    minimum: 0
    maximum: 1000000000000.0
  antenna_correlation:
    description: The correlation r of the fading at neighbouring antennas. Antennas that are
      k places apart have the correlation r^k. It applies to channels that seemax draws.
    default: 0.0
    type: number
    minimum: 0
    maximum: 1
  delay_spread_ns:
    description: The root mean square delay spread of an exponential delay profile. If it is
      unset, the subcarriers fade independently. It applies to channels that seemax draws. The
      unit is ns.
    default: null
    type:
    - number
    - 'null'
    minimum: 0
    maximum: 1000000000.0
  ed_csi_error:
    description: The share e of error in the transmitter's estimate of the eavesdropper's channels.
      The estimate of h is sqrt(1 - e) h + sqrt(e) n, with a random n. At 0 the estimate is
      exact, and at 1 it is pure error. It applies to methods that know the eavesdropper's channel.
    default: 0.0
    type: number
    minimum: 0
    maximum: 1
  ed_mean_gain:
    description: Where the eavesdropper's mean power gains come from. With distance, they follow
      from the distances, unless your own channels state them. With channels, they are each
      realisation's mean over its subcarriers and antennas. It applies to scsi_seem, and the
      size of the error that ed_csi_error adds.
    default: distance
    enum:
    - distance
    - channels
  beams:
    description: How the beams are chosen. With paper, each signal points at its user. With
      secrecy, a search finds better beams for the signals. With covariance, the search also
      shapes the covariance of the artificial noise. It applies to the built-in schemes except
      eem. For scsi_seem, only covariance has an effect.
    default: paper
    enum:
    - paper
    - secrecy
    - covariance
  an_beam:
    description: The beam of the artificial noise, which no user hears. With paper, it aims
      at a random mix of the eavesdropper's antennas. With aligned, it aims where the eavesdropper
      hears the signal. With isotropic, it spreads evenly. It applies to methods with artificial
      noise. For scsi_seem, only isotropic has an effect.
    default: paper
    enum:
    - paper
    - aligned
    - isotropic
  design:
    description: How a design, such as the phases of a reflecting surface, is chosen. With fixed,
      the channel model's default design is kept. With search, the design is searched together
      with the beams. It applies to schemes that search their beams, on channels that follow
      from a design.
    default: fixed
    enum:
    - fixed
    - search
  engine:
    description: What finds the powers. The conic engine is the paper's local algorithm. The
      global engine finds the optimal powers for the beams, with a proof. It applies to schemes
      that optimise, if there is one cognitive user with one antenna.
    default: conic
    enum:
    - conic
    - global
  solver:
    description: The cone solver that is tried first. If it fails on a step, the others are
      tried. It applies to schemes that run on the conic engine.
    default: clarabel
    enum:
    - clarabel
    - ecos
    - scs
  start:
    description: The starting point. With grid, it is picked from a coarse grid of powers. With
      zero, it is zero power, as in the paper. It applies to schemes that run on the conic engine.
    default: grid
    enum:
    - grid
    - zero
  tolerance:
    description: The inner and the outer loop each stop when the relative change of their objective
      is at most this value. It applies to schemes that run on the conic engine.
    default: 0.001
    type: number
    exclusiveMinimum: 0
    exclusiveMaximum: 1
  max_iterations:
    description: The largest number of iterations of the inner loop, and of the outer loop.
      It applies to schemes that run on the conic engine.
    default: 100
    type: integer
    minimum: 1
    maximum: 100000
  gap:
    description: The engine stops when its answer is within this relative distance of its upper
      bound. 0.001 means 0.1%. It applies to schemes that run on the global engine.
    default: 0.001
    type: number
    minimum: 1.0e-07
    exclusiveMaximum: 1
  max_nodes:
    description: The largest number of nodes that the engine examines in its branch-and-bound
      tree. It applies to schemes that run on the global engine.
    default: 5000
    type: integer
    minimum: 1
    maximum: 10000000
  methods:
    description: Your functions that allocate power, or built-in schemes with their own settings
    type:
    - object
    - 'null'
    additionalProperties:
      $ref: '#/definitions/method'
  measures:
    description: Your functions that compute a number from each result
    type:
    - object
    - 'null'
    additionalProperties:
      $ref: '#/definitions/measure'
  experiments:
    description: What to solve and draw. Each experiment becomes one figure
    type:
    - object
    - 'null'
    additionalProperties:
      $ref: '#/definitions/experiment'
definitions:
  experiment:
    type: object
    properties:
      schemes:
        description: 'The methods to compare: built-in schemes, and your own methods'
        anyOf:
        - $ref: '#/definitions/scheme'
        - type: array
          items:
            $ref: '#/definitions/scheme'
      set:
        description: Settings and options for this experiment alone
        type:
        - object
        - 'null'
        properties:
          realisations:
            $ref: '#/properties/realisations'
          seed:
            $ref: '#/properties/seed'
          seeds_per_job:
            $ref: '#/properties/seeds_per_job'
          subcarriers:
            $ref: '#/properties/subcarriers'
          pbs_antennas:
            $ref: '#/properties/pbs_antennas'
          cbs_antennas:
            $ref: '#/properties/cbs_antennas'
          cognitive_users:
            $ref: '#/properties/cognitive_users'
          cu_antennas:
            $ref: '#/properties/cu_antennas'
          ed_antennas:
            $ref: '#/properties/ed_antennas'
          eavesdroppers:
            $ref: '#/properties/eavesdroppers'
          primary_network:
            $ref: '#/properties/primary_network'
          pbs_power_dbm:
            $ref: '#/properties/pbs_power_dbm'
          cbs_power_dbm:
            $ref: '#/properties/cbs_power_dbm'
          circuit_power_dbm:
            $ref: '#/properties/circuit_power_dbm'
          circuit_power_per_antenna_w:
            $ref: '#/properties/circuit_power_per_antenna_w'
          amplifier_efficiency:
            $ref: '#/properties/amplifier_efficiency'
          cu_min_rate:
            $ref: '#/properties/cu_min_rate'
          pu_min_rate:
            $ref: '#/properties/pu_min_rate'
          pu_interference_limit_db:
            $ref: '#/properties/pu_interference_limit_db'
          target_rate:
            $ref: '#/properties/target_rate'
          distance_m:
            $ref: '#/properties/distance_m'
          distance_pp_m:
            $ref: '#/properties/distance_pp_m'
          distance_pc_m:
            $ref: '#/properties/distance_pc_m'
          distance_pe_m:
            $ref: '#/properties/distance_pe_m'
          distance_cp_m:
            $ref: '#/properties/distance_cp_m'
          distance_cc_m:
            $ref: '#/properties/distance_cc_m'
          distance_ce_m:
            $ref: '#/properties/distance_ce_m'
          bandwidth_hz:
            $ref: '#/properties/bandwidth_hz'
          noise_density_dbm_hz:
            $ref: '#/properties/noise_density_dbm_hz'
          noise_power_w:
            $ref: '#/properties/noise_power_w'
          rice_k:
            $ref: '#/properties/rice_k'
          antenna_correlation:
            $ref: '#/properties/antenna_correlation'
          delay_spread_ns:
            $ref: '#/properties/delay_spread_ns'
          ed_csi_error:
            $ref: '#/properties/ed_csi_error'
          ed_mean_gain:
            $ref: '#/properties/ed_mean_gain'
          beams:
            $ref: '#/properties/beams'
          an_beam:
            $ref: '#/properties/an_beam'
          design:
            $ref: '#/properties/design'
          engine:
            $ref: '#/properties/engine'
          solver:
            $ref: '#/properties/solver'
          start:
            $ref: '#/properties/start'
          tolerance:
            $ref: '#/properties/tolerance'
          max_iterations:
            $ref: '#/properties/max_iterations'
          gap:
            $ref: '#/properties/gap'
          max_nodes:
            $ref: '#/properties/max_nodes'
      sweep:
        description: One numeric setting or option, and its values for the horizontal axis
        $ref: '#/definitions/varied'
      curves:
        description: A second setting or option, with one curve for each value
        $ref: '#/definitions/varied'
      plot:
        description: The result on the vertical axis, such as see. A list gives one panel for
          each entry
        anyOf:
        - $ref: '#/definitions/column'
        - type: array
          items:
            $ref: '#/definitions/column'
      label:
        description: The title
        type:
        - string
        - number
        - 'null'
      kind:
        description: The kind of figure
        enum:
        - cdf
        - convergence
        - heatmap
        - optimality
        - profile
        - sweep
        - violin
      channels:
        description: Your channel file, or your channel model
        $ref: '#/definitions/channels'
      axes:
        description: The order of the axes in the channel file, such as ENIR
        type: string
      baseline:
        description: The method that the other methods' gain is measured against
        $ref: '#/definitions/scheme'
      x:
        description: A result for the horizontal axis, in place of the swept setting
        $ref: '#/definitions/column'
      gain_in:
        description: The result that the gain compares. The default is see_realised
        $ref: '#/definitions/column'
      xlabel:
        description: The label of the horizontal axis
        type:
        - string
        - number
        - 'null'
      ylabel:
        description: The label of the vertical axis, or one for each panel
        anyOf:
        - type:
          - string
          - number
          - 'null'
        - type: array
          items:
            type:
            - string
            - number
            - 'null'
      xlim:
        description: The range of the horizontal axis. seemax chooses an end that is null
        type: array
        items:
          type:
          - number
          - 'null'
        minItems: 2
        maxItems: 2
      ylim:
        description: The range of the vertical axis, or one range for each panel
        anyOf:
        - anyOf:
          - type: array
            items:
              type:
              - number
              - 'null'
            minItems: 2
            maxItems: 2
          - type: 'null'
        - type: array
          items:
            anyOf:
            - type: array
              items:
                type:
                - number
                - 'null'
              minItems: 2
              maxItems: 2
            - type: 'null'
      xscale:
        description: The scale of the horizontal axis
        enum:
        - linear
        - log
        - null
      yscale:
        description: The scale of the vertical axis, or one for each panel
        anyOf:
        - enum:
          - linear
          - log
          - null
        - type: array
          items:
            enum:
            - linear
            - log
            - null
      legend:
        description: Your own text in the legend for a method, or for a value of curves
        type:
        - object
        - 'null'
      width:
        description: 'The width of the figure: column is 3.5 inches, and page is 7.16 inches'
        enum:
        - column
        - page
      math:
        description: Whether text between dollar signs is set as TeX
        type: boolean
      bands:
        description: Whether to draw the 95% bands and error bars
        type: boolean
      marks:
        description: Whether to put marks such as (own beams) in the legend
        type: boolean
      footnotes:
        description: Whether to put notes under the figure
        type: boolean
      formats:
        description: File formats to write beside PDF and PNG
        anyOf:
        - enum:
          - pdf
          - png
          - eps
          - svg
          - tex
        - type: array
          items:
            enum:
            - pdf
            - png
            - eps
            - svg
            - tex
    additionalProperties: false
    required:
    - schemes
  method:
    type:
    - string
    - object
    properties:
      function:
        description: Your function, as FILE.py:NAME
        type: string
      options:
        description: Keyword arguments for your function
        type:
        - object
        - 'null'
      files:
        description: Other files or folders that your function reads
        anyOf:
        - type: string
        - type: array
          items:
            type: string
      label:
        description: The name that figures show
        type:
        - string
        - number
        - 'null'
      scheme:
        description: A built-in scheme, in place of a function
        enum:
        - icsi_seem
        - scsi_seem
        - srm
        - eem
        - seem_no_an
        - cbs_only
        - pbs_only
        - equal
        - capacity_bound
        - rate_bound
      set:
        description: Settings for this method alone
        type:
        - object
        - 'null'
        properties:
          seed:
            $ref: '#/properties/seed'
          subcarriers:
            $ref: '#/properties/subcarriers'
          pbs_antennas:
            $ref: '#/properties/pbs_antennas'
          cbs_antennas:
            $ref: '#/properties/cbs_antennas'
          cognitive_users:
            $ref: '#/properties/cognitive_users'
          cu_antennas:
            $ref: '#/properties/cu_antennas'
          ed_antennas:
            $ref: '#/properties/ed_antennas'
          eavesdroppers:
            $ref: '#/properties/eavesdroppers'
          primary_network:
            $ref: '#/properties/primary_network'
          pbs_power_dbm:
            $ref: '#/properties/pbs_power_dbm'
          cbs_power_dbm:
            $ref: '#/properties/cbs_power_dbm'
          circuit_power_dbm:
            $ref: '#/properties/circuit_power_dbm'
          circuit_power_per_antenna_w:
            $ref: '#/properties/circuit_power_per_antenna_w'
          amplifier_efficiency:
            $ref: '#/properties/amplifier_efficiency'
          cu_min_rate:
            $ref: '#/properties/cu_min_rate'
          pu_min_rate:
            $ref: '#/properties/pu_min_rate'
          pu_interference_limit_db:
            $ref: '#/properties/pu_interference_limit_db'
          target_rate:
            $ref: '#/properties/target_rate'
          distance_m:
            $ref: '#/properties/distance_m'
          distance_pp_m:
            $ref: '#/properties/distance_pp_m'
          distance_pc_m:
            $ref: '#/properties/distance_pc_m'
          distance_pe_m:
            $ref: '#/properties/distance_pe_m'
          distance_cp_m:
            $ref: '#/properties/distance_cp_m'
          distance_cc_m:
            $ref: '#/properties/distance_cc_m'
          distance_ce_m:
            $ref: '#/properties/distance_ce_m'
          bandwidth_hz:
            $ref: '#/properties/bandwidth_hz'
          noise_density_dbm_hz:
            $ref: '#/properties/noise_density_dbm_hz'
          noise_power_w:
            $ref: '#/properties/noise_power_w'
          rice_k:
            $ref: '#/properties/rice_k'
          antenna_correlation:
            $ref: '#/properties/antenna_correlation'
          delay_spread_ns:
            $ref: '#/properties/delay_spread_ns'
          ed_csi_error:
            $ref: '#/properties/ed_csi_error'
          ed_mean_gain:
            $ref: '#/properties/ed_mean_gain'
          beams:
            $ref: '#/properties/beams'
          an_beam:
            $ref: '#/properties/an_beam'
          design:
            $ref: '#/properties/design'
          engine:
            $ref: '#/properties/engine'
          solver:
            $ref: '#/properties/solver'
          start:
            $ref: '#/properties/start'
          tolerance:
            $ref: '#/properties/tolerance'
          max_iterations:
            $ref: '#/properties/max_iterations'
          gap:
            $ref: '#/properties/gap'
          max_nodes:
            $ref: '#/properties/max_nodes'
        additionalProperties: false
    additionalProperties: false
  measure:
    type:
    - string
    - object
    properties:
      function:
        description: Your function, as FILE.py:NAME
        type: string
      options:
        description: Keyword arguments for your function
        type:
        - object
        - 'null'
      files:
        description: Other files or folders that your function reads
        anyOf:
        - type: string
        - type: array
          items:
            type: string
      label:
        description: The name that figures show
        type:
        - string
        - number
        - 'null'
    additionalProperties: false
    required:
    - function
  channels:
    type:
    - string
    - object
    properties:
      function:
        description: Your function, as FILE.py:NAME
        type: string
      options:
        description: Keyword arguments for your function
        type:
        - object
        - 'null'
      files:
        description: Other files or folders that your function reads
        anyOf:
        - type: string
        - type: array
          items:
            type: string
      links:
        description: Your function that makes the links from the parts and a design, as FILE.py:NAME
        type: string
    additionalProperties: false
    required:
    - function
  scheme:
    anyOf:
    - enum:
      - icsi_seem
      - scsi_seem
      - srm
      - eem
      - seem_no_an
      - cbs_only
      - pbs_only
      - equal
      - capacity_bound
      - rate_bound
    - type: string
  column:
    anyOf:
    - enum:
      - n
      - see
      - see_realised
      - secrecy_rate
      - objective
      - upper_bound
      - cbs_power_w
      - pbs_power_w
      - an_share
      - pu_served_share
      - cu_floor_broken_share
      - pu_floor_broken_share
      - steps
      - infeasible_share
      - n_converged
      - n_optimal
      - n_fixed
      - n_limit
      - n_infeasible
      - n_no_feasible_point
      - n_solver_failed
      - intercepted_share
      - n_feasible
      - n_floor_broken
      - n_invalid
      - n_bound
      - secrecy_rate_realised
      - outage
      - outage_low
      - outage_high
      - gain
      - least_user_rate
      - seconds
    - type: string
  range:
    type: string
    pattern: ^[^:]+(:[^:]+){1,2}$
  varied:
    type:
    - object
    - 'null'
    properties:
      realisations:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/realisations'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/realisations'
        - $ref: '#/definitions/range'
        - type: integer
      seed:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/seed'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/seed'
        - $ref: '#/definitions/range'
        - type: integer
      seeds_per_job:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/seeds_per_job'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/seeds_per_job'
        - $ref: '#/definitions/range'
        - type: integer
      subcarriers:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/subcarriers'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/subcarriers'
        - $ref: '#/definitions/range'
        - type: integer
      pbs_antennas:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/pbs_antennas'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/pbs_antennas'
        - $ref: '#/definitions/range'
        - type: integer
      cbs_antennas:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/cbs_antennas'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/cbs_antennas'
        - $ref: '#/definitions/range'
        - type: integer
      cognitive_users:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/cognitive_users'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/cognitive_users'
        - $ref: '#/definitions/range'
        - type: integer
      cu_antennas:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/cu_antennas'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/cu_antennas'
        - $ref: '#/definitions/range'
        - type: integer
      ed_antennas:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/ed_antennas'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/ed_antennas'
        - $ref: '#/definitions/range'
        - type: integer
      eavesdroppers:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/eavesdroppers'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/eavesdroppers'
        - $ref: '#/definitions/range'
        - type: integer
      primary_network:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/primary_network'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/primary_network'
        - $ref: '#/definitions/range'
        - type: integer
      pbs_power_dbm:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/pbs_power_dbm'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/pbs_power_dbm'
        - $ref: '#/definitions/range'
        - type: integer
      cbs_power_dbm:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/cbs_power_dbm'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/cbs_power_dbm'
        - $ref: '#/definitions/range'
        - type: integer
      circuit_power_dbm:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/circuit_power_dbm'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/circuit_power_dbm'
        - $ref: '#/definitions/range'
        - type: integer
      circuit_power_per_antenna_w:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/circuit_power_per_antenna_w'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/circuit_power_per_antenna_w'
        - $ref: '#/definitions/range'
        - type: integer
      amplifier_efficiency:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/amplifier_efficiency'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/amplifier_efficiency'
        - $ref: '#/definitions/range'
        - type: integer
      cu_min_rate:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/cu_min_rate'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/cu_min_rate'
        - $ref: '#/definitions/range'
        - type: integer
      pu_min_rate:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/pu_min_rate'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/pu_min_rate'
        - $ref: '#/definitions/range'
        - type: integer
      pu_interference_limit_db:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/pu_interference_limit_db'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/pu_interference_limit_db'
        - $ref: '#/definitions/range'
        - type: integer
      target_rate:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/target_rate'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/target_rate'
        - $ref: '#/definitions/range'
        - type: integer
      distance_m:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/distance_m'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/distance_m'
        - $ref: '#/definitions/range'
        - type: integer
      distance_pp_m:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/distance_pp_m'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/distance_pp_m'
        - $ref: '#/definitions/range'
        - type: integer
      distance_pc_m:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/distance_pc_m'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/distance_pc_m'
        - $ref: '#/definitions/range'
        - type: integer
      distance_pe_m:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/distance_pe_m'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/distance_pe_m'
        - $ref: '#/definitions/range'
        - type: integer
      distance_cp_m:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/distance_cp_m'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/distance_cp_m'
        - $ref: '#/definitions/range'
        - type: integer
      distance_cc_m:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/distance_cc_m'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/distance_cc_m'
        - $ref: '#/definitions/range'
        - type: integer
      distance_ce_m:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/distance_ce_m'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/distance_ce_m'
        - $ref: '#/definitions/range'
        - type: integer
      bandwidth_hz:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/bandwidth_hz'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/bandwidth_hz'
        - $ref: '#/definitions/range'
        - type: integer
      noise_density_dbm_hz:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/noise_density_dbm_hz'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/noise_density_dbm_hz'
        - $ref: '#/definitions/range'
        - type: integer
      noise_power_w:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/noise_power_w'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/noise_power_w'
        - $ref: '#/definitions/range'
        - type: integer
      rice_k:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/rice_k'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/rice_k'
        - $ref: '#/definitions/range'
        - type: integer
      antenna_correlation:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/antenna_correlation'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/antenna_correlation'
        - $ref: '#/definitions/range'
        - type: integer
      delay_spread_ns:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/delay_spread_ns'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/delay_spread_ns'
        - $ref: '#/definitions/range'
        - type: integer
      ed_csi_error:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/ed_csi_error'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/ed_csi_error'
        - $ref: '#/definitions/range'
        - type: integer
      ed_mean_gain:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/ed_mean_gain'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/ed_mean_gain'
        - $ref: '#/definitions/range'
        - type: integer
      beams:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/beams'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/beams'
        - $ref: '#/definitions/range'
        - type: integer
      an_beam:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/an_beam'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/an_beam'
        - $ref: '#/definitions/range'
        - type: integer
      design:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/design'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/design'
        - $ref: '#/definitions/range'
        - type: integer
      engine:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/engine'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/engine'
        - $ref: '#/definitions/range'
        - type: integer
      solver:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/solver'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/solver'
        - $ref: '#/definitions/range'
        - type: integer
      start:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/start'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/start'
        - $ref: '#/definitions/range'
        - type: integer
      tolerance:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/tolerance'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/tolerance'
        - $ref: '#/definitions/range'
        - type: integer
      max_iterations:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/max_iterations'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/max_iterations'
        - $ref: '#/definitions/range'
        - type: integer
      gap:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/gap'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/gap'
        - $ref: '#/definitions/range'
        - type: integer
      max_nodes:
        anyOf:
        - type: array
          items:
            anyOf:
            - $ref: '#/properties/max_nodes'
            - $ref: '#/definitions/range'
        - $ref: '#/properties/max_nodes'
        - $ref: '#/definitions/range'
        - type: integer
