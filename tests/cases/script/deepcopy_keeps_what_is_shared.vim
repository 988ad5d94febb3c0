let tree = {'twice': repeat([[1]], 2), 'once': [[2]], 'left': [{}]}
let [tree.right, tree.once[0]] = [[tree.left[0]], tree.once]
let copy = deepcopy(tree)
call Out([copy.twice[0] is copy.twice[1], copy.left[0] is copy.right[0], copy.once[0] is copy.once, copy.once is tree.once])
