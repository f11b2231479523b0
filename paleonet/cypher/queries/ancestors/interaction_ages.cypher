// How old each living interaction is: ancient, young, uncertain or undated.
// ancestor is the oldest that more likely than not had it. With none it is the species, where the pair was seen, so
// probability is 1: only the verdict young says that it arose there. dated is false when a protein is in no tree.
// a = b is a self-interaction.
// $species (species): one that the ancestors were inferred from
// $protein (proteins, optional): only the interactions of this protein, or of a list
MATCH (:AncestorSet {paleonet_key: 'ancestors'})-[:HAS_AGES]->(page:Ages)
WHERE page.species = $species
WITH page.a AS a, page.b AS b, page.ancestor AS ancestor, page.probability AS probability, page.dated AS dated,
     coalesce(page.label_a, page.a) AS label_a, coalesce(page.label_b, page.b) AS label_b, page.verdict AS verdict
UNWIND [k IN range(0, size(a) - 1)
        // With $protein: WHERE a[k] IN ([] + $protein) OR b[k] IN ([] + $protein)
        | [a[k], b[k], ancestor[k], probability[k], dated[k], label_a[k], label_b[k], verdict[k]]] AS row
RETURN row[0] AS a, row[1] AS b, row[2] AS ancestor, row[3] AS probability, row[4] AS dated,
       row[5] AS label_a, row[6] AS label_b,
       coalesce(row[7], CASE WHEN NOT row[4] THEN 'undated' WHEN row[2] = $species THEN 'uncertain' ELSE 'ancient' END)
       AS verdict
ORDER BY a, b
