<?php
// Fills the blog from articles.json, through the functions that the editing screens call.
require 'public/wp-load.php';
require ABSPATH . 'wp-admin/includes/admin.php';

const DAYS_BETWEEN_POSTS = 5;
const POSTS_BETWEEN_COMMENTS = 15;

function publish(array $post): int {
    $id = wp_insert_post(wp_slash($post + ['post_status' => 'publish']), true);
    if (is_wp_error($id)) throw new Exception($id->get_error_message());
    return $id;
}

/** Moves a post's pictures into the media library, and shows them as the image block does. */
function upload_pictures(WP_Post $post): void {
    $upload = function (array $tag) use ($post) {
        preg_match('/src="([^"]*)"/', $tag[0], $path);
        preg_match('/alt="([^"]*)"/', $tag[0], $alt);
        $copy = wp_tempnam();
        copy($path[1], $copy);
        $id = media_handle_sideload(['name' => basename($path[1]), 'tmp_name' => $copy], $post->ID);
        if (is_wp_error($id)) throw new Exception($id->get_error_message());
        return sprintf('<img src="%s" alt="%s" class="wp-image-%d">', wp_get_attachment_image_url($id, 'large'), $alt[1] ?? '', $id);
    };
    $content = preg_replace_callback('/<img [^>]*>/', $upload, $post->post_content);
    $content = str_replace('<figure>', '<figure class="wp-block-image size-large">', $content);
    wp_update_post(wp_slash(['ID' => $post->ID, 'post_content' => $content]));
}

function discuss(WP_Post $post): void {
    $comment = ['comment_post_ID' => $post->ID, 'comment_date' => $post->post_date];
    $question = wp_insert_comment($comment + [
        'comment_author' => 'A reader',
        'comment_content' => 'Does this still hold for the current stable release?',
    ]);
    wp_insert_comment($comment + [
        'comment_author' => 'Editor',
        'user_id' => get_current_user_id(),
        'comment_parent' => $question,
        'comment_content' => 'Mostly. The release notes list what has changed.',
    ]);
}

function add_menu(string $location, array $items): void {
    $menu = wp_create_nav_menu($location);
    foreach ($items as [$type, $object, $id, $title]) {
        wp_update_nav_menu_item($menu, 0, [
            'menu-item-type' => $type,
            'menu-item-object' => $object,
            'menu-item-object-id' => $id,
            'menu-item-title' => $title,
            'menu-item-status' => 'publish',
        ]);
    }
    set_theme_mod('nav_menu_locations', [$location => $menu] + get_nav_menu_locations());
}

wp_set_current_user(get_user_by('login', 'editor')->ID);
wp_delete_post(get_page_by_path('hello-world', OBJECT, 'post')->ID, true);
wp_delete_post(get_page_by_path('sample-page')->ID, true);

$articles = json_decode(file_get_contents('articles.json'));
$categories = [];
foreach ($articles as $index => $article) {
    $categories[$article->chapter->slug] ??= wp_insert_category([
        'cat_name' => $article->chapter->title,
        'category_nicename' => $article->chapter->slug,
    ]);
    $post = get_post(publish([
        'post_title' => $article->title,
        'post_name' => $article->slug,
        'post_content' => $article->html,
        'post_date' => date('Y-m-d H:i:s', strtotime('2023-01-09 09:00') + $index * DAYS_BETWEEN_POSTS * DAY_IN_SECONDS),
        'post_category' => [$categories[$article->chapter->slug]],
        'tags_input' => $article->keywords,
    ]));
    upload_pictures($post);
    if ($index % POSTS_BETWEEN_COMMENTS === 0) discuss($post);
}

$about = publish([
    'post_type' => 'page',
    'post_title' => 'About',
    'post_content' => '<p>This blog publishes The Debian Administrator’s Handbook, a section at a time. The book teaches '
        . 'what it takes to install and run Debian, from the packaging tools to network services and security.</p>'
        . '<p>It is free to share and change, under the GNU General Public License or CC BY-SA 3.0.</p>',
]);
$contact = publish([
    'post_type' => 'page',
    'post_title' => 'Contact',
    'post_content' => '<p>Comment on a post, or write to <a href="mailto:editor@example.com">the editor</a>.</p>',
]);
$topics = publish(['post_type' => 'page', 'post_title' => 'Topics', 'post_content' => '<!-- wp:categories /-->']);
wp_publish_post(get_option('wp_page_for_privacy_policy'));

add_menu('primary', [
    ['taxonomy', 'category', $categories['installation'], 'Installation'],
    ['taxonomy', 'category', $categories['apt'], 'APT'],
    ['taxonomy', 'category', $categories['security'], 'Security'],
    ['post_type', 'page', $topics, ''],
    ['post_type', 'page', $about, ''],
    ['post_type', 'page', $contact, ''],
]);
flush_rewrite_rules(false);
