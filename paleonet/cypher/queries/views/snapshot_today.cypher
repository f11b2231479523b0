// Today's proteins with the positions of their partners, which are read sooner than their relationships.
MATCH (h:History {paleonet_key: $history})-[:HAS_LINEAGE]->(x:Lineage)
WHERE x.until > $step
RETURN x.name AS name, coalesce(x.label, x.name) AS label, x.position AS position,
       coalesce(x.paleonet_partners, []) AS partners, CASE WHEN h.probabilities THEN 1.0 END AS probability
ORDER BY name
