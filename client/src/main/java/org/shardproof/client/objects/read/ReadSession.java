package org.shardproof.client.objects.read;

import java.util.List;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.core.ShardproofException;

/** One operation's reads of an allocation. At its end, whatever came of it, the ledger is told of the shards that were bad. */
public final class ReadSession implements AutoCloseable {
    private final ObjectTree objects;
    private final NodeClients clients;
    private final ShardReader shards;
    private final ObjectReader reader;

    public ReadSession(ObjectTree objects, NodeClients clients) {
        this.objects = objects;
        this.clients = clients;
        this.shards = ShardReader.of(objects.allocation(), clients, objects.source(), objects.encodedTicket());
        this.reader = new ObjectReader(objects.allocation().layout(), shards);
    }

    public ObjectTree objects() {
        return objects;
    }

    public NodeClients clients() {
        return clients;
    }

    public ShardReader shards() {
        return shards;
    }

    public ObjectReader reader() {
        return reader;
    }

    /** What blobbers failed at. A prune or a conversion moves objects under a reader, which is no fault of theirs. */
    public List<String> problems() {
        try {
            return shards.problems(
                    object -> objects.readLatest(tree -> tree.find(object)).isEmpty());
        } catch (ShardproofException e) {
            return shards.problems();
        }
    }

    /** A report that fails is not the read's failure. The ledger takes reports only from the owner. */
    @Override
    public void close() {
        clients.parallel()
                .each(
                        objects.encodedTicket().isEmpty() && objects.source().hasLedger()
                                ? shards.reports()
                                : List.of(),
                        clients.ledger()::submit);
    }
}
