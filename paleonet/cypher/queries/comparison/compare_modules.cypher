// Communities of interacting families, and when they take shape in each history.
// The column module numbers them. They are not the modules of an ancestor, which are complexes.
// $comparison (comparison): the compared histories, joined by commas
MATCH (c:Comparison {paleonet_key: $comparison})
MATCH (topic:Topic {paleonet_key: c.paleonet_prefix + 'modules'})
WITH topic
MATCH (topic)-[:HAS_FINDING]->(f:Finding)
RETURN f.module AS module, f.families AS families, f.members AS members, f.links AS links,
       f.ancestor AS ancestor, f.links_at_ancestor AS links_at_ancestor, f.history AS history,
       f.proteins AS proteins, f.interactions AS interactions, f.half_step AS half_step,
       f.half_epoch AS half_epoch, f.half_age AS half_age,
       coalesce(f.label, f.members) AS label
ORDER BY f.position
