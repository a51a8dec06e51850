// Every GraphQL operation that the dashboard sends. A test validates each against schema.graphql.

const SCENARIO = `
  stepMinutes objective method maxTravelTimeIndex congestedAllowance ignoreTraffic oneDirectionPerStation
  energyPrices sopRatingMva detourMinutes gap timeLimitSeconds
  fleet {
    name mode share departures dwellHours origins { node weight }
    batteryKwh initialSoc targetSoc minSoc maxSoc kwhPerKm efficiency
  }
  relocation {
    maxDistanceKm minSatisfaction maxShare weights { price distance time }
    priceRange optimizePrices prices { station values }
  }`;
const PAGE = "pageInfo { hasNextPage endCursor }";
const ERRORS = "errors { message }";
const RUN_ENTRY = "id kind state revision createdAt";
const SUMMARY = "status capacity warnings limits { kind element steps vehiclesPerPercent vehiclesPerUnit unit }";
const VIOLATION = "kind element step value limit unit";
const INDICATORS = `indicators {
  energyCost lossCost meanVoltageDeviationPu lineLoadRate substationLoadRate networkTravelTimeIndex
}`;
const PROPOSAL = "kind element from summary status vehiclesGained costPerVehicle";
const PERCENTILE = "capacity lowCapacity highCapacity";

const start = (mutation: string, input: string): string =>
  `mutation Start($input: ${input}!) { payload: ${mutation}(input: $input) { run { id } ${ERRORS} } }`;

export const OPERATIONS = {
  server: `query Server {
    server { keyName baseMapUrl baseMapAttribution limits { maxBodyBytes } }
    defaultScenario { ${SCENARIO} }
  }`,
  twins: `query Twins($after: String) { twins(after: $after) { nodes { id name } ${PAGE} } }`,
  twin: `query Twin($id: ID!) {
    twin(id: $id) {
      id name revision
      counts { buses branches sops stations links }
      scenarios { id name scenario { ${SCENARIO} } }
      latestCapacity { id revision }
      latestHeadroom { id revision }
      runs { totalCount nodes { ${RUN_ENTRY} result { status capacity } } }
    }
  }`,
  run: `query Run($id: ID!) {
    run(id: $id) {
      ${RUN_ENTRY} twinId
      scenario { ${SCENARIO} }
      failure { message problems { message } }
      result {
        ${SUMMARY} ${INDICATORS} summary upperBound boundIsLocal gap capacityWithoutChargerLimits
        existingViolations { ${VIOLATION} }
      }
      fleetCheck { vehicles holds warnings ${INDICATORS} violations { ${VIOLATION} } }
      headroom { chargerKw warnings }
      sweep { setting rows { value ${SUMMARY} } }
      upgrades {
        warnings base { ${SUMMARY} } proposals { ${PROPOSAL} } withoutGain { ${PROPOSAL} } notSolved { kind }
      }
      uncertainty {
        seed warnings limits { kind element frequency }
        p10 { ${PERCENTILE} } p50 { ${PERCENTILE} } p90 { ${PERCENTILE} }
      }
    }
  }`,
  parts: `query Parts($id: ID!, $after: String) { run(id: $id) { parts(after: $after) { nodes { id } ${PAGE} } } }`,
  samples: `query Samples($id: ID!, $after: String) {
    run(id: $id) { uncertainty { samples(after: $after) { nodes { capacity } ${PAGE} } } }
  }`,

  importTwin: `mutation ImportTwin($input: ImportTwinInput!) {
    payload: importTwin(input: $input) {
      twin { id name }
      report {
        files { name format }
        counts { buses branches substations loads generators sops stations links trips profiles }
        notes { kind file message }
        attachments { station bus busDistanceKm roadNode roadDistanceKm }
      }
      ${ERRORS}
    }
  }`,
  saveScenario: `mutation SaveScenario($input: SaveScenarioInput!) { payload: saveScenario(input: $input) { ${ERRORS} } }`,
  cancelRun: `mutation CancelRun($input: CancelRunInput!) { payload: cancelRun(input: $input) { ${ERRORS} } }`,
  CAPACITY: start("solveHostingCapacity", "SolveHostingCapacityInput"),
  FLEET_CHECK: start("checkFleet", "CheckFleetInput"),
  HEADROOM: start("computeHeadroom", "ComputeHeadroomInput"),
  SWEEP: start("startSweep", "StartSweepInput"),
  UPGRADES: start("rankUpgrades", "RankUpgradesInput"),
  UNCERTAINTY: start("startUncertaintyStudy", "StartUncertaintyStudyInput"),

  solveProgress: `subscription Progress($id: ID!, $after: Int) {
    event: solveProgress(runId: $id, after: $after) {
      number phase lowerBound upperBound gap coneGap envelopeGap fractionDone message
    }
  }`,
  twinChanged: `subscription TwinChanged($id: ID!, $after: Int) { event: twinChanged(twinId: $id, after: $after) { number } }`,
  capacityChanged: `subscription CapacityChanged($id: ID!, $after: Int) {
    event: capacityChanged(twinId: $id, after: $after) { number }
  }`,
};

export type OperationName = keyof typeof OPERATIONS;
