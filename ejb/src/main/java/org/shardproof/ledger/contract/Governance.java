package org.shardproof.ledger.contract;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Books;
import org.shardproof.core.books.ProviderRules;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.transaction.ContractFunction;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;

/** Who runs the ledger, and the nodes that its own configuration names, which need no other admission. */
public record Governance(String operatorId, Map<String, Role> hosted) {
    Input.SetRules rules(Settings settings) {
        return new Input.SetRules(
                Books.FORMAT,
                operatorId,
                settings.get(Setting.OPEN_ADMISSION) > 0,
                settings.get(Setting.CHALLENGE_DEADLINE_ROUNDS),
                settings.get(Setting.EXPIRY_GRACE_ROUNDS),
                settings.get(Setting.AVAILABILITY_COOLING_ROUNDS),
                settings.get(Setting.OFFLINE_REBUILD_PERCENT));
    }

    /** A node that the operator has expelled stays out. */
    List<Input> admissionsDue(Books books) {
        ProviderRules providers = new ProviderRules(books);
        return new TreeMap<>(hosted)
                .entrySet().stream()
                        .filter(node -> !providers.isAdmittedOrExpelled(new NodeId(node.getKey())))
                        .<Input>map(node -> new Input.AdmitNode(new NodeId(node.getKey()), node.getValue()))
                        .toList();
    }

    /** Transactions are free, so a key that the ledger does not know must not be able to fill the log with them. */
    void checkSender(Books books, Transaction transaction) {
        String sender = transaction.clientId();
        if (sender.equals(operatorId)
                || (hosted.containsKey(sender) && !new ProviderRules(books).isAdmittedOrExpelled(new NodeId(sender)))) {
            return;
        }
        ContractFunction function = transaction.isCall() ? transaction.function() : null;
        if (function == ContractFunction.ADD_BLOBBER || function == ContractFunction.ADD_VALIDATOR) {
            new ProviderRules(books)
                    .checkMayRegister(
                            new NodeId(sender),
                            function == ContractFunction.ADD_BLOBBER ? Role.BLOBBER : Role.VALIDATOR);
        } else {
            ShardproofException.require(
                    books.knows(sender),
                    ErrorCode.INSUFFICIENT_BALANCE,
                    "this wallet has never had any credits; somebody must first run 'shardproof wallet send " + sender
                            + " AMOUNT'");
        }
    }
}
