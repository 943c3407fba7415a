package org.shardproof.ledger.registry;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.core.books.ProviderRules;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.proof.GoRandom;
import org.shardproof.ledger.chain.BookRepository;

/** The validators that can be given work. */
public final class ValidatorPool {

    private final NodeRepository nodes;
    private final BookRepository books;

    public ValidatorPool(NodeRepository nodes, BookRepository books) {
        this.nodes = nodes;
        this.books = books;
    }

    /** Those that are online, admitted and staked. */
    public List<NodeEntity> available(long round) {
        return staked(online(round).stream()).toList();
    }

    /** The same in random order. Only as many are read as are taken. */
    public Stream<NodeEntity> shuffled(long round, GoRandom random) {
        List<NodeId> online = online(round);
        return staked(Arrays.stream(random.perm(online.size())).mapToObj(online::get));
    }

    public boolean proofsRun(long round, Settings settings) {
        long needed = settings.get(Setting.CHALLENGE_VALIDATORS);
        return settings.get(Setting.CHALLENGE_ENABLED) > 0
                && staked(online(round).stream()).limit(needed).count() == needed;
    }

    private List<NodeId> online(long round) {
        return nodes.online(Role.VALIDATOR, round, Integer.MAX_VALUE);
    }

    private Stream<NodeEntity> staked(Stream<NodeId> ids) {
        return ids.filter(new ProviderRules(books.view())::canValidate).map(nodes::require);
    }
}
