/* Preloaded into an MME on a kernel without SCTP: its S1AP goes over TCP, with four octets of length before each
   message. That is what the driver speaks with `--radio transport=tcp`. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <netinet/in.h>
#include <netinet/sctp.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>

#define REAL(name) ((int (*)())dlsym(RTLD_NEXT, #name))
enum { STREAMS = 10, S1AP = 18, MOST_SOCKETS = 4096 };

static char is_announced[MOST_SOCKETS];

int socket(int domain, int type, int protocol) {
    if (protocol != IPPROTO_SCTP) return REAL(socket)(domain, type, protocol);
    int on = 1, fd = REAL(socket)(domain, SOCK_STREAM, 0);
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    return fd;
}

int setsockopt(int fd, int level, int name, const void *value, socklen_t size) {
    return level == IPPROTO_SCTP ? 0 : REAL(setsockopt)(fd, level, name, value, size);
}

int getsockopt(int fd, int level, int name, void *value, socklen_t *size) {
    return level == IPPROTO_SCTP ? 0 : REAL(getsockopt)(fd, level, name, value, size);
}

int sctp_bindx(int fd, struct sockaddr *addresses, int count, int flags) {
    return bind(fd, addresses, addresses->sa_family == AF_INET ? sizeof(struct sockaddr_in) : sizeof(struct sockaddr_in6));
}

int sctp_sendmsg(int fd, const void *message, size_t size, struct sockaddr *to, socklen_t to_size, uint32_t ppid,
                 uint32_t flags, uint16_t stream, uint32_t lifetime, uint32_t context) {
    uint32_t length = htonl(size);
    struct iovec parts[] = {{&length, sizeof length}, {(void *)message, size}};
    struct msghdr whole = {.msg_iov = parts, .msg_iovlen = 2};
    return sendmsg(fd, &whole, MSG_NOSIGNAL) < 0 ? -1 : (int)size;
}

static int notify(int state, void *message, int *flags) {
    struct sctp_assoc_change change = {.sac_type = SCTP_ASSOC_CHANGE, .sac_length = sizeof change, .sac_state = state,
                                       .sac_outbound_streams = STREAMS, .sac_inbound_streams = STREAMS};
    memcpy(message, &change, sizeof change);
    *flags = MSG_EOR | MSG_NOTIFICATION;
    return sizeof change;
}

int sctp_recvmsg(int fd, void *message, size_t room, struct sockaddr *from, socklen_t *from_size,
                 struct sctp_sndrcvinfo *info, int *flags) {
    if (from) getpeername(fd, from, from_size);
    if (info) *info = (struct sctp_sndrcvinfo){.sinfo_ppid = htonl(S1AP)};
    if (!is_announced[fd % MOST_SOCKETS]) {
        is_announced[fd % MOST_SOCKETS] = 1;
        return notify(SCTP_COMM_UP, message, flags);
    }
    uint32_t length;
    int got = recv(fd, &length, sizeof length, MSG_WAITALL);
    if (got < 0 && errno == EAGAIN) return -1;
    if (got != sizeof length || ntohl(length) > room) {
        is_announced[fd % MOST_SOCKETS] = 0;
        return notify(SCTP_COMM_LOST, message, flags);
    }
    *flags = MSG_EOR;
    return recv(fd, message, ntohl(length), MSG_WAITALL);
}
