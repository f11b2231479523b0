// The partners of a protein's ancestor at one step.
// $history (history): the name of a history
// $protein (lineages): proteins or ancestral genes
// $step (step): from 0, the seed graph, to today
MATCH (h:History {paleonet_key: $history})
MATCH (s:Snapshot {paleonet_key: h.paleonet_prefix + toString($step)})
WITH h, coalesce(h.probabilities, false) AS sure, $step = h.duplications AS today,
     coalesce(s.period, 0) AS period, s.elapsed AS elapsed
// An ancestor may share its step with another or with today. Its period is its place in h.probability_ancestors.
// With $period: WITH h, sure, false AS today, $period AS period, 0.0 AS elapsed
MATCH (p:Lineage {paleonet_key: h.paleonet_prefix + $protein})
WITH p, sure, today, period, elapsed
MATCH (p)<-[:DUPLICATED_INTO*0..]-(l:Lineage)
WHERE l.since <= $step AND $step < l.until
WITH l, sure, today, period, elapsed
MATCH (l)-[i:INTERACTED]-(other:Lineage)
WHERE i.since <= $step AND $step < i.until
RETURN l.name AS ancestor, other.name AS partner, other.family AS family, i.since AS since, i.until AS until,
       coalesce(l.label, l.name) AS label, coalesce(other.label, other.name) AS partner_label,
       CASE WHEN NOT sure THEN null WHEN today THEN 1.0
            ELSE (1 - elapsed) * i.probabilities[period] + elapsed * i.probabilities[period + 1] END AS probability
ORDER BY partner
