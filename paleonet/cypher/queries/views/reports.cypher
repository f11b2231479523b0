// The reported interactions between two sets of living proteins, each given as [species, name].
// Each is a row for each screen that has it. In method_names, paleonet puts names in place of PSI-MI codes.
UNWIND $proteins AS own
MATCH (s:Species {paleonet_key: own[0]})
WITH s, own
MATCH (p:Protein {paleonet_key: s.paleonet_prefix + own[1]}) USING INDEX SEEK p:Protein(paleonet_key)
WITH p, coalesce(s.screen, s.file) AS lone, [other IN $partners WHERE other[0] = p.species | other[1]] AS names
OPTIONAL MATCH (p)-[i:INTERACTS_WITH]-(q:Protein)
WHERE q.name IN names AND q.species = p.species AND (NOT p.name IN names OR p.name < q.name)
WITH p, lone, names, q, i, coalesce(i.paleonet_screens, [lone]) AS screens
UNWIND range(0, size(screens) - 1) AS k
WITH p, lone, names, collect(CASE WHEN q IS NOT NULL THEN
     [q.name, coalesce(q.label, q.name),
      CASE WHEN size(screens) > 1 THEN i['paleonet_publications_' + toString(k)] ELSE i.publications END,
      CASE WHEN size(screens) > 1 THEN i['paleonet_methods_' + toString(k)] ELSE i.methods END,
      CASE WHEN size(screens) > 1 THEN i['paleonet_score_' + toString(k)] ELSE i.score END, screens[k]]
     END) AS others
WITH p, names, others, coalesce(p.paleonet_self_screens, [lone]) AS screens
UNWIND range(0, size(screens) - 1) AS k
WITH p, others, collect(CASE WHEN p.self_interacting AND p.name IN names THEN
     [p.name, coalesce(p.label, p.name), p['paleonet_self_publications_' + toString(k)],
      p['paleonet_self_methods_' + toString(k)], p['paleonet_self_score_' + toString(k)], screens[k]]
     END) AS selves
UNWIND others + selves AS seen
RETURN p.species AS species, p.name AS a, seen[0] AS b, coalesce(p.label, p.name) AS label_a, seen[1] AS label_b,
       seen[2] AS publications, seen[3] AS methods, seen[4] AS score, seen[5] AS screen, seen[3] AS method_names
ORDER BY species, a, b, screen
