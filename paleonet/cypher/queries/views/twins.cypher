// The partners of the twins of a duplication at one step, and which of the two has each.
// attested says whether a gene tree shows that the partner existed then. Probabilities are as in `snapshot`.
MATCH (h:History {paleonet_key: $history})
MATCH (s:Snapshot {paleonet_key: h.paleonet_prefix + toString($step)})
UNWIND [$left, $right] AS name
MATCH (l:Lineage {paleonet_key: h.paleonet_prefix + name}) USING INDEX SEEK l:Lineage(paleonet_key)
WITH l, coalesce(h.probabilities, false) AS sure, $step = h.duplications AS today,
     coalesce(s.period, 0) AS period, s.elapsed AS elapsed
MATCH (l)-[i:INTERACTED]-(other:Lineage)
WHERE i.since <= $step AND $step < i.until
WITH other, l, CASE WHEN NOT sure THEN null WHEN today THEN 1.0
     ELSE (1 - elapsed) * i.probabilities[period] + elapsed * i.probabilities[period + 1] END AS probability
WITH other, collect(l.name) AS twins, max(CASE WHEN l.name = $left THEN probability END) AS with_left,
     max(CASE WHEN l.name = $right THEN probability END) AS with_right
RETURN other.name AS partner, coalesce(other.label, other.name) AS label,
       CASE WHEN size(twins) = 2 THEN 'both' WHEN twins[0] = $left THEN 'left' ELSE 'right' END AS kept_by,
       other.attested_since <= $step AS attested, with_left AS left_probability, with_right AS right_probability
ORDER BY partner
