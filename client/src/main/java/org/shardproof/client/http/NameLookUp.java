package org.shardproof.client.http;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.shardproof.core.Background;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Looks a name up on a thread of its own, since a node may run its name server too, and a look-up cannot be interrupted. */
final class NameLookUp {
    static final AddressPolicy.Resolver SYSTEM = name -> List.of(InetAddress.getAllByName(name));

    private NameLookUp() {}

    static List<InetAddress> within(Duration timeout, String name, AddressPolicy.Resolver resolver)
            throws UnknownHostException {
        try {
            return Background.call(task -> Background.start("look-up", task), () -> resolver.resolve(name))
                    .get(timeout.toMillis(), TimeUnit.MILLISECONDS);
        } catch (RejectedExecutionException e) {
            throw Parallel.noThread(e);
        } catch (TimeoutException e) {
            throw new ShardproofException(ErrorCode.TIMED_OUT, "no answer about the address of " + name, e);
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        } catch (ExecutionException e) {
            throw (UnknownHostException) new UnknownHostException(name).initCause(e.getCause());
        }
    }
}
