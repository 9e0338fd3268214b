jxtp_layer(storage .)
target_link_libraries(jxtp_storage
    PUBLIC jxtp_matching
    PRIVATE Boost::headers fmt::fmt SQLite::SQLite3 Threads::Threads)
